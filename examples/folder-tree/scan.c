#include "scan.h"

#include <glib/gstdio.h>

typedef struct
{
  char *path;
  gpointer entry; /* borrowed: the root keeps it */
} Folder;

static void
queue_folder (GQueue *queue, const char *path, gpointer entry)
{
  Folder folder = { g_strdup (path), entry };

  g_queue_push_tail (queue, g_memdup2 (&folder, sizeof folder));
}

static void
read_folder (const Folder *folder, const Model *model, GQueue *queue, ScanReport *report)
{
  g_autoptr (GDir) dir = g_dir_open (folder->path, 0, NULL);
  const char *name;

  if (dir == NULL)
    {
      report->n_unreadable++;
      return;
    }

  while ((name = g_dir_read_name (dir)) != NULL)
    {
      g_autofree char *path = g_build_filename (folder->path, name, NULL);
      g_autoptr (GObject) entry = NULL;
      GStatBuf status;

      if (report->n_entries == SCAN_MAX_ENTRIES)
        {
          report->truncated = TRUE;
          return;
        }

      /* A file that is replaced while its folder is read can be listed twice. */
      if (model->find (folder->entry, name) != NULL)
        continue;

      if (g_lstat (path, &status) != 0)
        {
          report->n_unreadable++;
          continue;
        }

      entry = model->add (folder->entry, name, S_ISREG (status.st_mode) ? status.st_size : 0);
      report->n_entries++;
      if (S_ISDIR (status.st_mode))
        queue_folder (queue, path, entry);
    }
}

gpointer
scan_folder (const char *path, const Model *model, ScanReport *report, GError **error)
{
  g_autoptr (GDir) readable = g_dir_open (path, 0, error);
  GQueue queue = G_QUEUE_INIT;
  gpointer root;
  Folder *folder;

  if (readable == NULL)
    return NULL;

  root = model->add (NULL, path, 0);
  *report = (ScanReport){ .n_entries = 1 };
  queue_folder (&queue, path, root);
  while ((folder = g_queue_pop_head (&queue)) != NULL)
    {
      if (!report->truncated)
        read_folder (folder, model, &queue, report);
      g_free (folder->path);
      g_free (folder);
    }
  return root;
}

Totals
measure_tree (const Model *model, gpointer root)
{
  Totals totals = { 0 };

  for (gpointer entry = root; entry != NULL;)
    {
      EntryView view = model->view (entry);

      totals = (Totals){ totals.n_entries + 1, totals.bytes + view.bytes };
      entry = view.first_child;
      while (entry == NULL && view.next == NULL && view.parent != NULL)
        view = model->view (view.parent);
      if (entry == NULL)
        entry = view.next;
    }
  return totals;
}
