/* A tree of files, in which every entry links to its parent, its siblings and its children. */
#pragma once

#include <glib-object.h>

typedef struct
{
  gpointer parent;
  gpointer next;
  gpointer first_child;
  guint64 bytes;
} EntryView;

typedef struct
{
  /* Returns a new entry (transfer full), appended to @parent unless that is NULL. */
  gpointer (*add) (gpointer parent, const char *name, guint64 bytes);

  /* Returns the entry of that name in a folder (transfer none), or NULL. */
  gpointer (*find) (gpointer folder, const char *name);

  EntryView (*view) (gpointer entry);

  gsize (*count_live) (void);
} Model;

extern const Model managed_model;
extern const Model plain_model;
