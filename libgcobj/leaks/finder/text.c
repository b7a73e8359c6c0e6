/* A report for a person. */
#include "leaks/finder/report.h"

#include <errno.h>
#include <string.h>
#include <unistd.h>

#include "leaks/escape.h"

/* A dialog may have dozens of cycles, and the first few show what they are like. */
#define MAX_CYCLES 3
#define MAX_CALLERS 1

#define BOLD "1"
#define RED "1;31"
#define GREEN "32"
#define CYAN "36"

typedef struct
{
  GString *text;
  gboolean in_colour;
  const GcReport *report;
} Writer;

/* All that comes from the program goes through here. @style may be NULL. */
G_GNUC_PRINTF (3, 4) static void say (Writer *writer, const char *style, const char *format, ...)
{
  g_autofree char *text = NULL;
  va_list arguments;

  va_start (arguments, format);
  text = g_strdup_vprintf (format, arguments);
  va_end (arguments);

  if (style != NULL && writer->in_colour)
    g_string_append_printf (writer->text, "\033[%sm", style);
  gc_escape_for_terminal (writer->text, text);
  if (style != NULL && writer->in_colour)
    g_string_append (writer->text, "\033[0m");
}

static void
new_line (Writer *writer, int indent)
{
  g_string_append_printf (writer->text, "\n%*s", indent, "");
}

static const char *
plural (guint count)
{
  return count == 1 ? "" : "s";
}

static void
say_place (Writer *writer, const GcPlace *place)
{
  g_autofree char *folder = g_get_current_dir ();
  const char *file = place->file;

  if (file != NULL && g_str_has_prefix (file, folder) && file[strlen (folder)] == '/')
    file += strlen (folder) + 1;
  if (file != NULL)
    say (writer, CYAN, "%s:%u", file, place->line);
  else
    say (writer, CYAN, "%s", place->module);

  /* What Python, Rust and Vala call a lambda says nothing. */
  if (place->function != NULL && strchr ("<{", place->function[0]) == NULL &&
      strstr (place->function, "__lambda") == NULL)
    say (writer, NULL, " in %s()", place->function);
}

static void
say_cause (Writer *writer, const GcLeakGroup *group, const GcCause *cause, gboolean with_fix)
{
  new_line (writer, 3);
  say (writer, NULL, "%s ", cause->is_cycle ? "In a cycle:" : "Held by:");
  say (writer, BOLD, "%s", cause->text);
  if (cause->count < group->count)
    say (writer, NULL, " (%u of them)", cause->count);
  if (cause->is_guess)
    say (writer, NULL, " (a guess)");

  if (cause->place.file != NULL || cause->place.module != NULL)
    {
      new_line (writer, 5);
      say (writer, NULL, "%s%s at ", cause->place.is_guess ? "probably " : "", cause->verb);
      say_place (writer, &cause->place);
    }

  if (g_strv_length (cause->chain) > 1)
    {
      new_line (writer, 5);
      say (writer, NULL, "%s", group->type);
      for (GStrv step = cause->chain; *step != NULL; step++)
        {
          new_line (writer, 7);
          say (writer, NULL, "<- %s", *step);
        }
    }
  if (with_fix)
    {
      new_line (writer, 5);
      say (writer, GREEN, "Fix:");
      say (writer, NULL, " %s", cause->fix);
    }
}

static void
say_collector (Writer *writer, const GcLeakGroup *group)
{
  gboolean is_python = writer->report->is_python;
  gboolean is_gtk3 = writer->report->gtk_version == 3;

  new_line (writer, 3);
  say (writer, group->is_collectable ? GREEN : NULL, "%s would %sfree %s.",
       is_python ? (is_gtk3 ? "GcObjGtk3.init()" : "GcObjGtk.init()")
                 : (is_gtk3 ? "gc_gtk3_init() alone" : "gc_gtk_init() alone"),
       group->is_collectable ? "" : "not ", group->count == 1 ? "it" : "these");
}

static void
say_group (Writer *writer, const GcLeakGroup *group, guint number)
{
  static const char *const states[][2] = {
    [GC_STATE_REMOVED] = { "that left its window", "that left their window" },
    [GC_STATE_DESTROYED] = { "that was destroyed", "that were destroyed" },
    [GC_STATE_HIDDEN] = { "that is hidden", "that are hidden" },
    [GC_STATE_UNSHOWN] = { "that was never shown", "that were never shown" },
  };
  const char *last_fix = NULL;
  guint n_cycles = 0;

  g_string_append (writer->text, "\n\n");
  say (writer, NULL, "%u. ", number);
  say (writer, group->is_cached ? BOLD : RED, "%u x %s", group->count, group->type);
  say (writer, NULL, " %s (%u widget%s in all)", states[group->state][group->count > 1],
       group->n_widgets, plural (group->n_widgets));

  for (guint i = 0; i < MIN (group->made_at->len, 1 + MAX_CALLERS); i++)
    {
      new_line (writer, i == 0 ? 3 : 5);
      say (writer, NULL, i == 0 ? "Made at " : "called from ");
      say_place (writer, &g_array_index (group->made_at, GcPlace, i));
    }

  for (guint i = 0; i < group->causes->len; i++)
    {
      const GcCause *cause = group->causes->pdata[i];

      if (cause->is_cycle && ++n_cycles > (group->is_cached ? 0 : MAX_CYCLES))
        continue;
      say_cause (writer, group, cause, !group->is_cached && cause->fix != last_fix);
      last_fix = cause->fix;
    }
  if (group->is_cached)
    return;
  if (n_cycles > MAX_CYCLES)
    {
      new_line (writer, 3);
      say (writer, NULL, "In %u more cycle%s, which --json lists.", n_cycles - MAX_CYCLES,
           plural (n_cycles - MAX_CYCLES));
    }
  say_collector (writer, group);
}

char *
gc_report_to_text (const GcReport *report, gboolean in_colour)
{
  Writer writer = { g_string_new (NULL), in_colour, report };
  gboolean has_cached = FALSE;

  if (!g_str_equal (report->occasion, "test"))
    say (&writer, BOLD,
         "gcobj-leaks: %s (process %d), %s: ", g_get_prgname () ?: program_invocation_short_name,
         (int) getpid (), g_str_equal (report->occasion, "quit") ? "as it quit" : "on a signal");
  if (report->n_leaked == 0)
    say (&writer, GREEN, "no leaked widgets.");
  else
    say (&writer, RED, "%u closed widget%s still alive, with %u widget%s in all.", report->n_leaked,
         report->n_leaked == 1 ? " is" : "s are", report->n_widgets, plural (report->n_widgets));

  for (guint i = 0; i < report->warnings->len; i++)
    {
      new_line (&writer, 0);
      say (&writer, NULL, "Warning: %s", (char *) report->warnings->pdata[i]);
    }

  for (guint i = 0; i < report->groups->len; i++)
    {
      const GcLeakGroup *group = report->groups->pdata[i];

      if (group->is_cached && !has_cached)
        {
          g_string_append (writer.text, "\n\n");
          say (&writer, BOLD,
               "Not counted: there is only one of each, probably cached to be shown again.");
        }
      has_cached |= group->is_cached;
      say_group (&writer, group, i + 1);
    }
  return g_string_free (g_string_append_c (writer.text, '\n'), FALSE);
}
