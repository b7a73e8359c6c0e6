/* A report for a program. docs/leaks.md describes the members. */
#include "leaks/finder/report.h"

#include <errno.h>
#include <unistd.h>

#include "leaks/escape.h"

/* Writes the comma, unless this is the first of its object or array. @name is NULL in an array. */
static GString *
begin (GString *json, const char *name)
{
  char last = json->str[json->len - 1];

  if (last != '{' && last != '[')
    g_string_append (json, ", ");
  if (name != NULL)
    g_string_append_printf (json, "\"%s\": ", name);
  return json;
}

static void
add_string (GString *json, const char *name, const char *value)
{
  gc_escape_for_json (begin (json, name), value);
}

static void
add_number (GString *json, const char *name, guint value)
{
  g_string_append_printf (begin (json, name), "%u", value);
}

static void
add_boolean (GString *json, const char *name, gboolean value)
{
  g_string_append (begin (json, name), value ? "true" : "false");
}

static void
add_place (GString *json, const char *name, const GcPlace *place)
{
  g_autofree char *location = NULL;

  if (place == NULL || (place->file == NULL && place->module == NULL))
    {
      add_string (json, name, NULL);
      return;
    }

  location = place->file != NULL ? g_strdup_printf ("%s:%u", place->file, place->line)
                                 : g_strdup (place->module);
  g_string_append_c (begin (json, name), '{');
  add_string (json, "location", location);
  add_string (json, "file", place->file);
  add_number (json, "line", place->line);
  add_string (json, "function", place->function);
  add_boolean (json, "guess", place->is_guess);
  g_string_append_c (json, '}');
}

static void
add_cause (gpointer data, gpointer json)
{
  const GcCause *cause = data;

  g_string_append_c (begin (json, NULL), '{');
  add_string (json, "kind", cause->kind);
  add_string (json, "description", cause->text);
  add_string (json, "name", cause->name);
  add_string (json, "owner", cause->owner);
  add_number (json, "count", cause->count);
  add_boolean (json, "cycle", cause->is_cycle);
  add_boolean (json, "guess", cause->is_guess);
  add_place (json, "place", &cause->place);
  g_string_append_c (begin (json, "chain"), '[');
  for (GStrv step = cause->chain; *step != NULL; step++)
    add_string (json, NULL, *step);
  g_string_append_c (json, ']');
  add_string (json, "fix", cause->fix);
  g_string_append_c (json, '}');
}

static void
add_group (GString *json, const GcLeakGroup *group)
{
  static const char *const states[] = {
    [GC_STATE_REMOVED] = "removed",
    [GC_STATE_DESTROYED] = "destroyed",
    [GC_STATE_HIDDEN] = "hidden",
    [GC_STATE_UNSHOWN] = "never_shown",
  };

  g_string_append (begin (json, NULL), "\n  {");
  add_string (json, "type", group->type);
  add_string (json, "gtype", group->gtype);
  add_string (json, "state", states[group->state]);
  add_number (json, "count", group->count);
  add_number (json, "widgets", group->n_widgets);
  add_boolean (json, "freed_by_init", group->is_collectable);
  g_string_append_c (begin (json, "made_at"), '[');
  for (guint i = 0; i < group->made_at->len; i++)
    add_place (json, NULL, &g_array_index (group->made_at, GcPlace, i));
  g_string_append_c (json, ']');
  g_string_append_c (begin (json, "holders"), '[');
  g_ptr_array_foreach (group->causes, add_cause, json);
  g_string_append (json, "]}");
}

char *
gc_report_to_json (const GcReport *report)
{
  GString *json = g_string_new ("{");

  add_string (json, "program", g_get_prgname () ?: program_invocation_short_name);
  add_number (json, "pid", getpid ());
  add_string (json, "occasion", report->occasion);
  add_number (json, "gtk", report->gtk_version);
  add_number (json, "count", report->n_leaked);
  add_number (json, "widgets", report->n_widgets);
  g_string_append_c (begin (json, "warnings"), '[');
  for (guint i = 0; i < report->warnings->len; i++)
    add_string (json, NULL, report->warnings->pdata[i]);
  g_string_append_c (json, ']');

  for (int is_cached = FALSE; is_cached <= TRUE; is_cached++)
    {
      g_string_append_c (begin (json, is_cached ? "cached" : "leaks"), '[');
      for (guint i = 0; i < report->groups->len; i++)
        if (((GcLeakGroup *) report->groups->pdata[i])->is_cached == is_cached)
          add_group (json, report->groups->pdata[i]);
      g_string_append_c (json, ']');
    }
  return g_string_free (g_string_append_c (json, '}'), FALSE);
}
