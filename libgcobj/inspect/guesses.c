/* Who probably holds a reference: whoever has a pointer to its target. Memory does not say which
 * pointers own, so the nearest to an object's own fields is taken, and a pointer back to an owner
 * last. */
#include "inspect/holder-search.h"

#include <gio/gio.h>

#include "inspect/modules.h"
#include "inspect/pointers.h"
#include "object/type-sizes.h"

/* An object with so many more pointers to it than references is shared, and those say nothing. */
#define MAX_SURPLUS 2

typedef struct
{
  GcPointer pointer;
  gconstpointer callback; /* whose data the word at @location is, or NULL */
  guint rank;             /* the lowest is the most likely */
} Candidate;

typedef struct
{
  GcHolderSearch *search;
  GType widget;
  GArray *candidates;
} Guess;

static GObject *
object_at (Guess *guess, guint32 node)
{
  return gc_heap_graph_node (guess->search->graph, node)->address;
}

static gboolean
is_a (Guess *guess, guint32 node, GType type)
{
  return node != GC_NO_HEAP_NODE && type != G_TYPE_INVALID &&
         gc_heap_graph_is_foreign (guess->search->graph, node) &&
         g_type_is_a (G_OBJECT_TYPE (object_at (guess, node)), type);
}

/* These own none of the widgets that they point to, and most objects are one of them. */
static gboolean
only_points_back (GType type)
{
  static const char *const names[] = {
    "GtkCssImage",
    "GtkCssNode",
    "GtkCssStyle",
    "GtkStyleContext",
    "GtkStyleCascade",
    "GtkCssGadget",
    "GtkCssProvider",
    "GtkLayoutManager",
    "GtkLayoutChild",
    "GtkATContext",
    "AtkObject",
    "GtkActionMuxer",
    "GtkActionHelper",
    "GtkIMContext",
    "GdkSurface",
    "GdkWindow",
    "GdkDisplay",
    "GdkDevice",
    "GtkIconTheme",
    "GtkEventController",
    "PangoLayout",
    "PangoContext",
    "PangoFont",
    "PangoFontMap",
    "PangoFontset",
    "GskRenderer",
    "GtkWidgetPaintable",
    "GDBusConnection",
    "GtkTooltip",
    "GdkFrameClock",
    NULL,
  };

  for (; type != G_TYPE_OBJECT; type = g_type_parent (type))
    if (g_strv_contains (names, g_type_name (type)))
      return TRUE;
  return FALSE;
}

/* GTK keeps these for good, from variables of its own that are not searched. */
static gboolean
is_singleton (Guess *guess, guint32 node)
{
  static const char *const names[] = {
    "GtkSettings",  "AdwStyleManager", "HdyStyleManager", "GdkDisplay",       "GdkScreen",
    "GdkClipboard", "GtkClipboard",    "GtkIconTheme",    "GtkRecentManager", "GApplication",
  };

  for (gsize i = 0; i < G_N_ELEMENTS (names); i++)
    if (is_a (guess, node, g_type_from_name (names[i])))
      return TRUE;
  return FALSE;
}

static void
add_range (GArray *areas, guint32 owner, GObject *object, gssize start, gssize end)
{
  GcArea area = { (char *) object + start, (end - start) / sizeof (gpointer), owner };

  if (end > start)
    g_array_append_val (areas, area);
}

/* Private data lies in front of an instance, the base type's nearest. GtkWidget's own part is left
 * out: it has the parent and the siblings. */
static void
add_object (Guess *guess, GArray *areas, guint32 node)
{
  GObject *object = object_at (guess, node);
  GType type = G_OBJECT_TYPE (object);
  GType base = is_a (guess, node, guess->widget) ? guess->widget : G_TYPE_OBJECT;

  add_range (areas, node, object, gc_instance_private_offset (object, type),
             gc_instance_private_offset (object, base));
  add_range (areas, node, object, (gssize) gc_instance_size (base),
             (gssize) gc_instance_size (type));
}

static gboolean
is_inside (Guess *guess, guint32 node, guint32 container)
{
  const GcWitness *witness = guess->search->query->witness;

  if (witness != NULL)
    for (GObject *object = object_at (guess, node); object != NULL;
         object = witness->get_parent (object))
      if (object == object_at (guess, container))
        return TRUE;
  return node == container || gc_holder_search_has_edge (guess->search, container, node);
}

static gboolean
points_to (Guess *guess, guint32 node, guint32 target)
{
  g_autoptr (GArray) areas = g_array_new (FALSE, FALSE, sizeof (GcArea));

  add_object (guess, areas, node);
  for (guint i = 0; i < areas->len; i++)
    for (gsize j = 0; j < g_array_index (areas, GcArea, i).n_words; j++)
      if (gc_memory_read_word (guess->search->memory, g_array_index (areas, GcArea, i).address,
                               (gssize) j) == object_at (guess, target))
        return TRUE;
  return FALSE;
}

/* A program's part may own the widget that it belongs to, by mistake. The toolkit's do not. */
static gboolean
is_toolkits_back_pointer (Guess *guess, guint32 owner, guint32 target)
{
  const char *type;

  if (owner == GC_NO_HEAP_NODE || !is_a (guess, target, guess->widget))
    return FALSE;
  type = G_OBJECT_TYPE_NAME (object_at (guess, owner));
  return (g_str_has_prefix (type, "Gtk") || g_str_has_prefix (type, "Adw") ||
          g_str_has_prefix (type, "Hdy")) &&
         (is_inside (guess, owner, target) || points_to (guess, target, owner));
}

/* A callback is stored as one or two functions, their data, and what frees that. */
static gconstpointer
find_callback (Guess *guess, gconstpointer location)
{
  GcHolderSearch *search = guess->search;

  if (gc_modules_find_code (search->modules, gc_memory_read_word (search->memory, location, 1)) ==
      NULL)
    return NULL;
  for (gssize i = -1; i >= -2; i--)
    {
      gconstpointer function = gc_memory_read_word (search->memory, location, i);
      const GcModule *module = gc_modules_find_code (search->modules, function);

      if (function != NULL)
        return module != NULL && module->kind == GC_MODULE_PROGRAM ? function : NULL;
    }
  return NULL;
}

static void
add_candidate (const GcPointer *pointer, gpointer user_data)
{
  Guess *guess = user_data;
  GcHolderSearch *search = guess->search;
  Candidate candidate = { *pointer };
  guint depth = pointer->depth;

  if (search->graph->unclaimed[pointer->target] <= 0 || pointer->owner == pointer->target ||
      g_hash_table_contains (search->claimed, pointer->location) ||
      gc_holder_search_has_edge (search, pointer->owner, pointer->target) ||
      gc_holder_search_is_weak (search, pointer->target, pointer->location))
    return;

  if (is_a (guess, pointer->owner, G_TYPE_TASK))
    candidate.rank = depth <= 1 ? 0 : 2 * GC_MAX_POINTER_DEPTH;
  else if ((candidate.callback = find_callback (guess, pointer->location)) != NULL)
    candidate.rank = 1;
  else if (is_toolkits_back_pointer (guess, pointer->owner, pointer->target))
    return;
  else if (pointer->owner != GC_NO_HEAP_NODE && is_inside (guess, pointer->owner, pointer->target))
    candidate.rank = 2 * GC_MAX_POINTER_DEPTH + 1 + depth;
  else
    candidate.rank = 1 + depth;
  g_array_append_val (guess->candidates, candidate);
}

static void
add_variables (Guess *guess, GArray *areas)
{
  for (guint i = 0; i < guess->search->modules->len; i++)
    {
      const GcModule *module = &g_array_index (guess->search->modules, GcModule, i);
      GcArea area = { (gpointer) module->data_start,
                      (module->data_end - module->data_start) / sizeof (gpointer),
                      GC_NO_HEAP_NODE };

      if (module->kind == GC_MODULE_PROGRAM && module->data_end > module->data_start)
        g_array_append_val (areas, area);
    }
}

static GArray *
list_areas (Guess *guess)
{
  GcHolderSearch *search = guess->search;
  GArray *areas = g_array_new (FALSE, FALSE, sizeof (GcArea));
  g_autoptr (GHashTable) is_searched = g_hash_table_new (NULL, NULL); /* type -> 1 + whether */

  for (guint32 node = 0; node < search->graph->nodes->len; node++)
    if (gc_heap_graph_is_foreign (search->graph, node))
      {
        GType type = G_OBJECT_TYPE (object_at (guess, node));
        gsize answer = (gsize) g_hash_table_lookup (is_searched, (gpointer) type);

        if (answer == 0)
          {
            answer = 1 + !only_points_back (type);
            g_hash_table_insert (is_searched, (gpointer) type, (gpointer) answer);
          }
        if (answer == 2)
          add_object (guess, areas, node);
      }

  if (search->query->witness != NULL && search->query->witness->with_variables)
    add_variables (guess, areas);
  return areas;
}

static int
compare_candidates (gconstpointer a, gconstpointer b)
{
  const Candidate *first = a, *second = b;

  if (first->pointer.target != second->pointer.target)
    return first->pointer.target < second->pointer.target ? -1 : 1;
  return (int) first->rank - (int) second->rank;
}

static void
claim (Guess *guess, const Candidate *candidate)
{
  GcHolder holder = { GC_HOLDER_VARIABLE, .owner = GC_NO_HEAP_NODE,
                      .key = (guintptr) candidate->pointer.variable };

  if (candidate->pointer.owner != GC_NO_HEAP_NODE)
    holder = gc_holder_search_owned_by (guess->search, GC_HOLDER_FIELD, candidate->pointer.owner);
  if (candidate->rank == 0)
    {
      holder.kind = GC_HOLDER_ASYNC;
      holder.name = gc_names_add_text (
          guess->search->graph->names,
          g_task_get_name (G_TASK (object_at (guess, candidate->pointer.owner))));
    }
  if (candidate->callback != NULL)
    {
      holder.kind = GC_HOLDER_CALLBACK;
      holder.function = candidate->callback;
    }
  holder.is_guess = holder.kind != GC_HOLDER_ASYNC;
  holder.target = candidate->pointer.target;
  gc_holder_search_claim (guess->search, holder, candidate->pointer.location);
}

/* @candidates have one target. An owner gets a second reference only when each has had one. */
static void
choose (Guess *guess, const Candidate *candidates, guint n_candidates)
{
  guint32 target = candidates->pointer.target;
  g_autoptr (GHashTable) firsts = g_hash_table_new (NULL, NULL);
  guint n_likely = 0;

  for (guint i = 0; i < n_candidates; i++)
    {
      gpointer owner = (gpointer) candidates[i].pointer.variable
                           ?: object_at (guess, candidates[i].pointer.owner);

      if (!g_hash_table_contains (firsts, owner))
        {
          g_hash_table_insert (firsts, owner, (gpointer) &candidates[i]);
          n_likely += candidates[i].rank == candidates->rank;
        }
    }
  if (!is_a (guess, target, guess->widget) &&
      (n_likely > (guint) guess->search->graph->unclaimed[target] + MAX_SURPLUS ||
       is_singleton (guess, target)))
    return;

  for (guint round = 0; round < 2; round++)
    for (guint i = 0; i < n_candidates; i++)
      {
        gpointer owner = (gpointer) candidates[i].pointer.variable
                             ?: object_at (guess, candidates[i].pointer.owner);

        if ((g_hash_table_lookup (firsts, owner) == &candidates[i]) == (round == 0) &&
            !g_hash_table_contains (guess->search->claimed, candidates[i].pointer.location))
          claim (guess, &candidates[i]);
      }
}

void
gc_guess_holders (GcHolderSearch *search)
{
  const GcWitness *witness = search->query->witness;
  g_autoptr (GArray) targets = g_array_new (FALSE, FALSE, sizeof (guint32));
  g_autoptr (GArray) candidates = g_array_new (FALSE, FALSE, sizeof (Candidate));
  Guess guess = { search, g_type_from_name ("GtkWidget"), candidates };

  for (guint32 node = 0; node < search->graph->nodes->len; node++)
    if (search->graph->unclaimed[node] > 0 && !is_singleton (&guess, node))
      g_array_append_val (targets, node);
  if (targets->len == 0 || (witness != NULL && !witness->wants_guesses (search->graph, targets)))
    return;

  gc_pointers_find (search, list_areas (&guess), add_candidate, &guess);
  g_array_sort (candidates, compare_candidates);
  for (guint first = 0, end = 0; first < candidates->len; first = end)
    {
      const Candidate *all = (Candidate *) candidates->data;

      while (end < candidates->len && all[end].pointer.target == all[first].pointer.target)
        end++;
      choose (&guess, all + first, end - first);
    }
  gc_heap_graph_sort_holders (search->graph);
}
