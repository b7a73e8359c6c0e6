#include "leaks/command/mailbox.h"

#include <errno.h>
#include <fcntl.h>
#include <glib/gstdio.h>
#include <string.h>

#include "leaks/protocol.h"

static void
process_free (gpointer data)
{
  GcProcess *process = data;

  g_free (process->name);
  g_free (process);
}

GcMailbox *
gc_mailbox_new (GError **error)
{
  g_autofree char *folder = g_dir_make_tmp ("gcobj-leaks-XXXXXX", error);
  g_autofree char *bell = NULL;
  GcMailbox *mailbox;

  if (folder == NULL)
    return NULL;

  mailbox = g_new (GcMailbox, 1);
  mailbox->folder = g_canonicalize_filename (folder, NULL);
  mailbox->processes = g_ptr_array_new_with_free_func (process_free);
  mailbox->reports = g_ptr_array_new_with_free_func ((GDestroyNotify) g_variant_unref);
  bell = g_build_filename (folder, GC_LEAKS_BELL, NULL);
  mailbox->bell = mkfifo (bell, 0600) == 0 ? open (bell, O_RDWR | O_NONBLOCK | O_CLOEXEC) : -1;
  if (mailbox->bell >= 0)
    return mailbox;

  g_set_error (error, G_FILE_ERROR, g_file_error_from_errno (errno), "cannot make %s: %s", bell,
               g_strerror (errno));
  gc_mailbox_free (mailbox);
  return NULL;
}

static int
compare_names (gconstpointer a, gconstpointer b)
{
  return strverscmp (*(char *const *) a, *(char *const *) b);
}

static GPtrArray *
list_files (const GcMailbox *mailbox)
{
  GPtrArray *names = g_ptr_array_new_with_free_func (g_free);
  g_autoptr (GDir) folder = g_dir_open (mailbox->folder, 0, NULL);

  for (const char *name; folder != NULL && (name = g_dir_read_name (folder)) != NULL;)
    g_ptr_array_add (names, g_strdup (name));
  g_ptr_array_sort (names, compare_names);
  return names;
}

void
gc_mailbox_free (GcMailbox *mailbox)
{
  g_autoptr (GPtrArray) names = list_files (mailbox);

  for (guint i = 0; i < names->len; i++)
    {
      g_autofree char *path = g_build_filename (mailbox->folder, names->pdata[i], NULL);

      g_unlink (path);
    }
  g_rmdir (mailbox->folder);
  if (mailbox->bell >= 0)
    close (mailbox->bell);
  g_ptr_array_unref (mailbox->processes);
  g_ptr_array_unref (mailbox->reports);
  g_free (mailbox->folder);
  g_free (mailbox);
}

static GcProcess *
get_process (GcMailbox *mailbox, int pid)
{
  GcProcess *process;

  for (guint i = 0; i < mailbox->processes->len; i++)
    if (((GcProcess *) mailbox->processes->pdata[i])->pid == pid)
      return mailbox->processes->pdata[i];

  process = g_new0 (GcProcess, 1);
  process->pid = pid;
  g_ptr_array_add (mailbox->processes, process);
  return process;
}

static void
take_file (GcMailbox *mailbox, const char *name)
{
  g_autofree char *path = g_build_filename (mailbox->folder, name, NULL);
  g_autofree char *contents = NULL;
  g_autoptr (GBytes) bytes = NULL;
  int pid = (int) g_ascii_strtoll (name, NULL, 10);
  GcProcess *process;
  gsize size;

  if (pid <= 0 || !g_file_get_contents (path, &contents, &size, NULL))
    return;
  g_unlink (path);
  process = get_process (mailbox, pid);
  if (g_str_has_suffix (name, ".started"))
    {
      g_free (process->name);
      process->name = g_steal_pointer (&contents);
      return;
    }

  bytes = g_bytes_new_take (g_steal_pointer (&contents), size);
  process->last = g_variant_ref_sink (
      g_variant_new_from_bytes (G_VARIANT_TYPE (GC_LEAKS_REPORT_TYPE), bytes, FALSE));
  process->has_quit = g_str_has_suffix (name, ".quit");
  g_ptr_array_add (mailbox->reports, process->last);
}

void
gc_mailbox_read (GcMailbox *mailbox, gboolean is_final)
{
  g_autoptr (GPtrArray) names = NULL;
  char rings[256];

  while (read (mailbox->bell, rings, sizeof rings) > 0)
    continue;

  names = list_files (mailbox);
  for (guint i = 0; i < names->len; i++)
    if (g_str_has_suffix (names->pdata[i], ".started") ||
        g_str_has_suffix (names->pdata[i], ".signal") ||
        (is_final && g_str_has_suffix (names->pdata[i], ".quit")))
      take_file (mailbox, names->pdata[i]);
}

/* Its number may have gone to another process, which then lacks the observer. A zombie has no
 * mappings. */
gboolean
gc_process_is_running (const GcProcess *process)
{
  g_autofree char *path = g_strdup_printf ("/proc/%d/maps", process->pid);
  g_autofree char *maps = NULL;

  return g_file_get_contents (path, &maps, NULL, NULL) && strstr (maps, GC_LEAKS_OBSERVER) != NULL;
}
