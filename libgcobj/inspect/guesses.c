/* Who probably holds a reference: whoever has a pointer to its target. Memory does not say which
 * pointers own, so the nearest to an object's own fields is taken, and a pointer back to an owner
 * last. */
#include "inspect/holder-search.h"

#include <gio/gio.h>

#include "inspect/modules.h"

/* Indirections from an object or a variable: a hash table, its values, and a struct in those. */
#define MAX_DEPTH 3

/* An object with so many more pointers to it than references is shared, and those say nothing. */
#define MAX_SURPLUS 2

/* Memory to be searched, and whose it is. */
typedef struct
{
  gconstpointer address;
  gsize n_words;
  guint32 owner;
  gconstpointer variable; /* if it has no owner */
} Area;

typedef struct
{
  guint32 target;
  guint32 owner;
  gconstpointer variable;
  gconstpointer location;
  guint rank; /* the lowest is the most likely */
} Candidate;

typedef struct
{
  GcHolderSearch *search;
  GType widget;
  GArray *candidates;
  GHashTable *seen;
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
    "GtkCssImage",     "GtkCssNode",   "GtkCssStyle",        "GtkStyleContext",
    "GtkStyleCascade", "GtkCssGadget", "GtkCssProvider",     "GtkLayoutManager",
    "GtkLayoutChild",  "GtkATContext", "AtkObject",          "GtkActionMuxer",
    "GtkActionHelper", "GtkIMContext", "GdkSurface",         "GdkWindow",
    "GdkDisplay",      "GdkDevice",    "GtkIconTheme",       "GtkEventController",
    "PangoLayout",     "PangoContext", "PangoFont",          "PangoFontMap",
    "PangoFontset",    "GskRenderer",  "GtkWidgetPaintable", "GDBusConnection",
    "GtkTooltip",      NULL,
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
  Area area = { (char *) object + start, (end - start) / sizeof (gpointer), owner };

  if (end > start)
    g_array_append_val (areas, area);
}

static gssize
get_instance_size (GType type)
{
  GTypeQuery query = { 0 };

  g_type_query (type, &query);
  return query.instance_size;
}

static gssize
get_private_offset (GObject *object, GType type)
{
  return (char *) g_type_instance_get_private ((GTypeInstance *) object, type) - (char *) object;
}

/* Private data lies in front of an instance, the base type's nearest. GtkWidget's own part is left
 * out: it has the parent and the siblings. */
static void
add_object (Guess *guess, GArray *areas, guint32 node)
{
  GObject *object = object_at (guess, node);
  GType type = G_OBJECT_TYPE (object);
  GType base = is_a (guess, node, guess->widget) ? guess->widget : G_TYPE_OBJECT;

  add_range (areas, node, object, get_private_offset (object, type),
             get_private_offset (object, base));
  add_range (areas, node, object, get_instance_size (base), get_instance_size (type));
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
  g_autoptr (GArray) areas = g_array_new (FALSE, FALSE, sizeof (Area));

  add_object (guess, areas, node);
  for (guint i = 0; i < areas->len; i++)
    for (gsize j = 0; j < g_array_index (areas, Area, i).n_words; j++)
      if (gc_memory_read_word (guess->search->memory, g_array_index (areas, Area, i).address,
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

static void
add_candidate (Guess *guess, Candidate candidate, guint depth)
{
  GcHolderSearch *search = guess->search;

  if (search->graph->unclaimed[candidate.target] <= 0 || candidate.owner == candidate.target ||
      g_hash_table_contains (search->claimed, candidate.location) ||
      gc_holder_search_has_edge (search, candidate.owner, candidate.target) ||
      gc_holder_search_is_weak (search, candidate.target, candidate.location) ||
      is_toolkits_back_pointer (guess, candidate.owner, candidate.target))
    return;

  if (is_a (guess, candidate.owner, G_TYPE_TASK))
    candidate.rank = depth <= 1 ? 0 : 2 * MAX_DEPTH;
  else if (candidate.owner != GC_NO_HEAP_NODE &&
           is_inside (guess, candidate.owner, candidate.target))
    candidate.rank = 2 * MAX_DEPTH + 1 + depth;
  else
    candidate.rank = 1 + depth;
  g_array_append_val (guess->candidates, candidate);
}

static gboolean
is_followed (Guess *guess, gconstpointer address)
{
  GcHolderSearch *search = guess->search;

  return gc_memory_is_heap (search->memory, address) &&
         g_hash_table_add (guess->seen, (gpointer) address) &&
         !g_hash_table_contains (search->callbacks.classes, address) &&
         !g_hash_table_contains (search->callbacks.classes,
                                 gc_memory_read_word (search->memory, address, 0));
}

/* Whether @address looks like a link of a GList, or of a GSList of objects. */
static gboolean
is_link (Guess *guess, gconstpointer address)
{
  GcMemory *memory = guess->search->memory;
  gpointer data = gc_memory_read_word (memory, address, 0);
  gpointer next = gc_memory_read_word (memory, address, 1);

  if (next != NULL && gc_memory_read_word (memory, next, 2) == address)
    return TRUE;
  return data != NULL && gc_address_map_lookup (&guess->search->map, data) != GC_NO_HEAP_NODE &&
         gc_memory_get_block_size (memory, address) <= 3 * sizeof (gpointer) &&
         (next == NULL || gc_address_map_lookup (&guess->search->map, next) == GC_NO_HEAP_NODE);
}

/* A struct whose size is not known is left out: its neighbour's pointers would pass for its own. */
static void
follow (Guess *guess, Area area, GArray *next)
{
  GcMemory *memory = guess->search->memory;

  while (is_followed (guess, area.address))
    {
      gboolean is_in_list = is_link (guess, area.address);

      area.n_words =
          is_in_list ? 1 : gc_memory_get_block_size (memory, area.address) / sizeof (gpointer);
      g_array_append_val (next, area);
      area.address = is_in_list ? gc_memory_read_word (memory, area.address, 1) : NULL;
    }
}

static void
search_area (Guess *guess, const Area *area, guint depth, GArray *next)
{
  for (gsize i = 0; i < area->n_words; i++)
    {
      gconstpointer location = (gpointer const *) area->address + i;
      gpointer word = gc_memory_read_word (guess->search->memory, location, 0);
      gconstpointer variable =
          area->owner == GC_NO_HEAP_NODE && depth == 0 ? location : area->variable;
      guint32 target;

      if ((guintptr) word < 0x10000 || (guintptr) word % sizeof (gpointer) != 0)
        continue;
      target = gc_address_map_lookup (&guess->search->map, word);
      if (target != GC_NO_HEAP_NODE)
        add_candidate (guess, (Candidate){ target, area->owner, variable, location }, depth);
      else if (depth < MAX_DEPTH)
        follow (guess, (Area){ word, 0, area->owner, variable }, next);
    }
}

static void
add_variables (Guess *guess, GArray *areas)
{
  for (guint i = 0; i < guess->search->modules->len; i++)
    {
      const GcModule *module = &g_array_index (guess->search->modules, GcModule, i);
      Area area = { (gpointer) module->data_start,
                    (module->data_end - module->data_start) / sizeof (gpointer), GC_NO_HEAP_NODE };

      if (module->kind == GC_MODULE_PROGRAM && module->data_end > module->data_start)
        g_array_append_val (areas, area);
    }
}

static GArray *
list_areas (Guess *guess)
{
  GcHolderSearch *search = guess->search;
  GArray *areas = g_array_new (FALSE, FALSE, sizeof (Area));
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

static void
find_candidates (Guess *guess)
{
  g_autoptr (GArray) areas = list_areas (guess);

  /* A pointer to an object's private data is no way into it. */
  for (guint i = 0; i < areas->len; i++)
    g_hash_table_add (guess->seen, (gpointer) g_array_index (areas, Area, i).address);

  for (guint depth = 0; depth <= MAX_DEPTH; depth++)
    {
      GArray *next = g_array_new (FALSE, FALSE, sizeof (Area));

      for (guint i = 0; i < areas->len; i++)
        search_area (guess, &g_array_index (areas, Area, i), depth, next);
      g_array_unref (areas);
      areas = next;
    }
}

static int
compare_candidates (gconstpointer a, gconstpointer b)
{
  const Candidate *first = a, *second = b;

  if (first->target != second->target)
    return first->target < second->target ? -1 : 1;
  return (int) first->rank - (int) second->rank;
}

static void
claim (Guess *guess, const Candidate *candidate)
{
  GcHolder holder = { GC_HOLDER_VARIABLE, .owner = GC_NO_HEAP_NODE,
                      .key = (guintptr) candidate->variable };

  if (candidate->owner != GC_NO_HEAP_NODE)
    holder = gc_holder_search_owned_by (guess->search, GC_HOLDER_FIELD, candidate->owner);
  if (candidate->rank == 0)
    {
      holder.kind = GC_HOLDER_ASYNC;
      holder.name =
          gc_names_add_text (guess->search->graph->names,
                             g_task_get_name (G_TASK (object_at (guess, candidate->owner))));
    }
  holder.is_guess = holder.kind != GC_HOLDER_ASYNC;
  holder.target = candidate->target;
  gc_holder_search_claim (guess->search, holder, candidate->location);
}

/* @candidates have one target. An owner gets a second reference only when each has had one. */
static void
choose (Guess *guess, const Candidate *candidates, guint n_candidates)
{
  guint32 target = candidates->target;
  g_autoptr (GHashTable) firsts = g_hash_table_new (NULL, NULL);
  guint n_likely = 0;

  for (guint i = 0; i < n_candidates; i++)
    {
      gpointer owner = (gpointer) candidates[i].variable ?: object_at (guess, candidates[i].owner);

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
        gpointer owner =
            (gpointer) candidates[i].variable ?: object_at (guess, candidates[i].owner);

        if ((g_hash_table_lookup (firsts, owner) == &candidates[i]) == (round == 0) &&
            !g_hash_table_contains (guess->search->claimed, candidates[i].location))
          claim (guess, &candidates[i]);
      }
}

void
gc_guess_holders (GcHolderSearch *search)
{
  const GcWitness *witness = search->query->witness;
  g_autoptr (GArray) targets = g_array_new (FALSE, FALSE, sizeof (guint32));
  g_autoptr (GArray) candidates = g_array_new (FALSE, FALSE, sizeof (Candidate));
  g_autoptr (GHashTable) seen = g_hash_table_new (NULL, NULL);
  Guess guess = { search, g_type_from_name ("GtkWidget"), candidates, seen };

  for (guint32 node = 0; node < search->graph->nodes->len; node++)
    if (search->graph->unclaimed[node] > 0 && !is_singleton (&guess, node))
      g_array_append_val (targets, node);
  if (targets->len == 0 || (witness != NULL && !witness->wants_guesses (search->graph, targets)))
    return;

  find_candidates (&guess);
  g_array_sort (candidates, compare_candidates);
  for (guint first = 0, end = 0; first < candidates->len; first = end)
    {
      const Candidate *all = (Candidate *) candidates->data;

      while (end < candidates->len && all[end].target == all[first].target)
        end++;
      choose (&guess, all + first, end - first);
    }
  gc_heap_graph_sort_holders (search->graph);
}
