#pragma once

#include "model.h"

/* The plain model never frees a tree, so a whole disk would fill the memory. */
#define SCAN_MAX_ENTRIES 200000

typedef struct
{
  gsize n_entries;
  gsize n_unreadable;
  gboolean truncated;
} ScanReport;

/* Reads a folder into a model and returns its root (transfer full). Links below the folder are
 * entries and are not followed. It fails only if the folder itself cannot be read. */
gpointer scan_folder (const char *path, const Model *model, ScanReport *report, GError **error);

typedef struct
{
  gsize n_entries;
  guint64 bytes;
} Totals;

/* Adds up a tree by following its links. */
Totals measure_tree (const Model *model, gpointer root);
