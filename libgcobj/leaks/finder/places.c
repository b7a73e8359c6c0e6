#include "leaks/finder/places.h"

#include <string.h>

#include "leaks/finder/symbols.h"

#define MAX_SOURCE_SIZE (8 << 20)
#define NEAR_LINES 10

struct _GcPlaces
{
  GcSymbols *symbols;
  GHashTable *sites;   /* GcSite -> GArray */
  GHashTable *sources; /* interned file -> its lines */
};

GcPlaces *
gc_places_new (void)
{
  GcPlaces *places = g_new (GcPlaces, 1);

  places->symbols = gc_symbols_new ();
  places->sites = g_hash_table_new_full (NULL, NULL, NULL, (GDestroyNotify) g_array_unref);
  places->sources = g_hash_table_new_full (NULL, NULL, NULL, (GDestroyNotify) g_strfreev);
  return places;
}

void
gc_places_free (GcPlaces *places)
{
  gc_symbols_free (places->symbols);
  g_hash_table_unref (places->sites);
  g_hash_table_unref (places->sources);
  g_free (places);
}

/* Code that a compiler or a binding has put into the program. */
static gboolean
is_glue (const GcPlace *place)
{
  static const char *const files[] = {
    "/registry/src/", "/git/checkouts/", "/cargo/registry/", "/rustc/",
    "/rustlib/",      "/cargo/vendor/",  "/usr/include/",    "/sysdeps/",
  };
  static const char *const functions[] = {
    "_g_object_ref0", "_start", "_ZN4glib", "_ZN4gtk4", "_ZN3gtk", "_ZN3gio", "_ZN4core", "_ZN3std",
  };

  for (gsize i = 0; place->file != NULL && i < G_N_ELEMENTS (files); i++)
    if (strstr (place->file, files[i]) != NULL)
      return TRUE;
  for (gsize i = 0; place->function != NULL && i < G_N_ELEMENTS (functions); i++)
    if (g_str_equal (place->function, functions[i]) ||
        (functions[i][1] == 'Z' && g_str_has_prefix (place->function, functions[i])))
      return place->module != NULL;
  return FALSE;
}

const GArray *
gc_places_of_site (GcPlaces *places, const GcSite *site)
{
  GArray *list = g_hash_table_lookup (places->sites, site);

  if (list != NULL)
    return list;

  list = g_array_new (FALSE, FALSE, sizeof (GcPlace));
  for (gsize i = 0; site != NULL && i < site->n_frames; i++)
    {
      const GcFrame *frame = &site->frames[i];

      /* A return address may be on the line after the call. */
      if (frame->file == NULL)
        gc_symbols_locate (places->symbols, frame->place - 1, list);
      else
        g_array_append_vals (list, &(GcPlace){ frame->file, frame->place, frame->function }, 1);
    }
  for (guint i = list->len; i-- > 0;)
    if (list->len > 1 && is_glue (&g_array_index (list, GcPlace, i)))
      g_array_remove_index (list, i);
  g_hash_table_insert (places->sites, (gpointer) site, list);
  return list;
}

/* Only a regular file is read: Python's name for a file may be that of a pipe. */
static GStrv
get_lines (GcPlaces *places, const char *file)
{
  GStrv lines = g_hash_table_lookup (places->sources, file);
  g_autofree char *text = NULL;
  g_autofree char *valid = NULL;
  gsize size = 0;

  if (lines != NULL)
    return lines;
  if (g_file_test (file, G_FILE_TEST_IS_REGULAR) &&
      g_file_get_contents (file, &text, &size, NULL) && size <= MAX_SOURCE_SIZE)
    valid = g_utf8_make_valid (text, -1);
  lines = g_strsplit (valid ?: "", "\n", -1);
  g_hash_table_insert (places->sources, (gpointer) file, lines);
  return lines;
}

/* leaky_page_new() and leaky_page_construct_with_title() are constructors of LeakyPage. */
static gboolean
is_native_constructor (const char *function, const char *type_name)
{
  for (; *type_name != '\0'; function++)
    if (g_ascii_tolower (*type_name) == *function)
      type_name++;
    else if (*function != '_')
      return FALSE;
  return g_str_has_prefix (function, "_new") || g_str_has_prefix (function, "_construct");
}

static gboolean
is_constructor (GcPlaces *places, const GcPlace *place, const char *type_name)
{
  GStrv lines;

  if (place->function == NULL)
    return FALSE;
  if (place->module != NULL)
    return is_native_constructor (place->function, type_name);
  if (!g_str_equal (place->function, "__init__"))
    return FALSE;

  lines = get_lines (places, place->file);
  return place->line - 1 < g_strv_length (lines) &&
         strstr (lines[place->line - 1], ".__init__") != NULL;
}

GArray *
gc_places_of_construction (GcPlaces *places, const GcSite *site, const char *type_name)
{
  GArray *list = g_array_copy ((GArray *) gc_places_of_site (places, site));

  while (list->len > 1 && is_constructor (places, &g_array_index (list, GcPlace, 0), type_name))
    g_array_remove_index (list, 0);
  return list;
}

GcPlace
gc_places_of_function (GcPlaces *places, gconstpointer function)
{
  g_autoptr (GArray) list = g_array_new (FALSE, FALSE, sizeof (GcPlace));

  gc_symbols_locate (places->symbols, (guintptr) function, list);
  return g_array_index (list, GcPlace, list->len - 1);
}

const char *
gc_places_name_symbol (GcPlaces *places, gconstpointer address)
{
  return address != NULL ? gc_symbols_name (places->symbols, (guintptr) address) : NULL;
}

GcPlace
gc_places_find_store (
    GcPlaces *places, const GcSite *near, const char *class_name, const char *name, GcStore store)
{
  static const char assignment[] = "\\s*(:[^=]*)?=(?!=|\\s*None\\b)";
  static const char *const around[][2] = {
    [GC_STORE_GLOBAL] = { "^\\s*", assignment },
    [GC_STORE_ATTRIBUTE] = { "^[^#]*\\.", assignment },
    [GC_STORE_ITEM] = { "^[^#]*\\b", "(\\[.*\\]\\s*=[^=]|\\s*\\+=|(\\[.*\\])?\\.(append|add|insert|"
                                     "extend|setdefault|update|put)\\w*\\()" },
  };
  g_autofree char *escaped = g_regex_escape_string (name, -1);
  g_autofree char *pattern = g_strconcat (around[store][0], escaped, around[store][1], NULL);
  g_autoptr (GRegex) regex = g_regex_new (pattern, 0, 0, NULL);
  g_autofree char *header = g_strdup_printf ("class %s(", class_name);
  GcPlace best = { .is_guess = TRUE };
  guint best_distance = G_MAXUINT;

  /* A widget is mostly stored just after it is made, or else by a method of its own. */
  for (gsize i = 0; regex != NULL && near != NULL && i < near->n_frames; i++)
    {
      const GcFrame *frame = &near->frames[i];
      GStrv lines = frame->file != NULL ? get_lines (places, frame->file) : NULL;
      gboolean is_in_class = FALSE;

      for (guint line = 1; lines != NULL && lines[line - 1] != NULL; line++)
        {
          guint distance = line >= frame->place ? line - frame->place : (frame->place - line) * 8;

          if (g_ascii_isalpha (lines[line - 1][0]))
            is_in_class = g_str_has_prefix (lines[line - 1], header);
          if (is_in_class && strstr (lines[line - 1], "self") != NULL)
            distance = MIN (distance, NEAR_LINES);
          if (distance < best_distance && strstr (lines[line - 1], name) != NULL &&
              g_regex_match (regex, lines[line - 1], 0, NULL))
            {
              best.file = frame->file;
              best.line = line;
              best_distance = distance;
            }
        }
    }
  return best;
}
