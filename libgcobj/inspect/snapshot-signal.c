#include "inspect/snapshot-signal.h"

#include <glib-unix.h>
#include <string.h>
#include <unistd.h>

#include "idle/idle.h"
#include "inspect/snapshot.h"

static const struct
{
  const char *name;
  int number;
} signals[] = { { "USR1", SIGUSR1 }, { "USR2", SIGUSR2 }, { "HUP", SIGHUP } };

static int signal_number;
static char *directory;
static gboolean with_strings;

/* The first name that is free, since a process id comes round again. */
static char *
choose_filename (void)
{
  static guint serial;
  g_autofree char *program = g_path_get_basename (g_get_prgname () ? g_get_prgname () : "gcobj");

  for (;;)
    {
      g_autofree char *name =
          g_strdup_printf ("%s-%d-%u.heapsnapshot", program, (int) getpid (), ++serial);
      g_autofree char *filename = g_build_filename (directory, name, NULL);

      if (!g_file_test (filename, G_FILE_TEST_EXISTS))
        return g_steal_pointer (&filename);
    }
}

static gboolean
on_signal (gpointer user_data)
{
  g_autofree char *filename = NULL;
  g_autoptr (GError) error = NULL;

  if (!gc_idle_is_in_charge (g_main_current_source ()))
    return G_SOURCE_CONTINUE;

  filename = choose_filename ();
  if (gc_snapshot_write (filename, with_strings, &error))
    g_message ("Wrote the heap snapshot %s", filename);
  else
    g_warning ("GCOBJ_SNAPSHOT: %s", error->message);
  return G_SOURCE_CONTINUE;
}

void
gc_snapshot_signal_attach (GMainContext *context)
{
  g_autoptr (GSource) source = NULL;

  if (signal_number == 0 || g_main_context_find_source_by_user_data (context, &signal_number))
    return;

  source = g_unix_signal_source_new (signal_number);
  g_source_set_static_name (source, "[gcobj] GCOBJ_SNAPSHOT");
  g_source_set_priority (source, G_PRIORITY_HIGH);
  g_source_set_callback (source, on_signal, &signal_number, NULL);
  g_source_attach (source, context);
}

static int
parse_signal (const char *name)
{
  if (g_str_has_prefix (name, "SIG"))
    name += strlen ("SIG");
  for (guint i = 0; i < G_N_ELEMENTS (signals); i++)
    if (g_str_equal (name, signals[i].name))
      return signals[i].number;
  return 0;
}

void
gc_snapshot_signal_init (void)
{
  const char *setting = g_getenv ("GCOBJ_SNAPSHOT");
  const char *place = ".";
  g_auto (GStrv) words = NULL;
  int number;

  if (setting == NULL || *setting == '\0')
    return;

  words = g_strsplit (setting, ",", -1);
  number = parse_signal (words[0]);
  for (guint i = 1; words[i] != NULL; i++)
    {
      if (g_str_equal (words[i], "strings"))
        with_strings = TRUE;
      else if (g_str_has_prefix (words[i], "dir="))
        place = words[i] + strlen ("dir=");
      else
        number = 0;
    }
  if (number == 0)
    {
      g_critical ("GCOBJ_SNAPSHOT=%s is ignored: expected USR1, USR2 or HUP, and after it perhaps "
                  "“,dir=DIRECTORY” and “,strings”",
                  setting);
      return;
    }

  signal_number = number;
  directory = g_canonicalize_filename (place, NULL);
  gc_snapshot_signal_attach (g_main_context_default ());
}
