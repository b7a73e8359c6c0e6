#include "leaks/finder/groups.h"

#include "leaks/finder/causes.h"

/* A widget that is kept on purpose may hold a pile, or another that does. */
#define MAX_ROUNDS 6

typedef struct
{
  const GcLeak *leak;
  GPtrArray *causes; /* one for each chain, or NULL once a group has it */
  char *key;
  char *short_key; /* without the causes that name it */
} Member;

typedef struct
{
  const GcWeb *web;
  GcPlaces *places;
  GArray *members;
  GHashTable *bins; /* key -> GPtrArray of Member */
} Grouping;

static void
group_free (gpointer data)
{
  GcLeakGroup *group = data;

  g_free (group->type);
  g_free (group->gtype);
  g_array_unref (group->made_at);
  g_ptr_array_unref (group->causes);
  g_free (group);
}

static void
member_clear (gpointer data)
{
  Member *member = data;

  for (guint i = 0; i < member->causes->len; i++)
    g_clear_pointer (&member->causes->pdata[i], gc_cause_free);
  g_ptr_array_unref (member->causes);
  g_free (member->key);
  g_free (member->short_key);
}

static int
compare_strings (gconstpointer a, gconstpointer b)
{
  return g_strcmp0 (*(char *const *) a, *(char *const *) b);
}

static GArray *
find_construction (Grouping *grouping, const GcLeak *leak)
{
  return gc_places_of_construction (grouping->places,
                                    gc_web_get_history (grouping->web, leak->node)->made_at,
                                    gc_heap_graph_type_name (grouping->web->graph, leak->node));
}

/* A widget that is held has its cycles listed, but is not grouped by them. GTK's list holds every
 * hidden window, so those are told apart by where they were made. */
static char *
make_key (Grouping *grouping, const Member *member, gboolean with_names)
{
  g_autoptr (GPtrArray) parts = g_ptr_array_new_with_free_func (g_free);
  GString *key = g_string_new (gc_heap_graph_type_name (grouping->web->graph, member->leak->node));

  for (guint i = 0; i < member->causes->len; i++)
    {
      const GcCause *cause = member->causes->pdata[i], *first = member->causes->pdata[0];

      if (cause->is_cycle == first->is_cycle && (with_names || !cause->is_naming))
        g_ptr_array_add (parts, gc_cause_get_key (cause));
    }
  g_ptr_array_sort (parts, compare_strings);
  for (guint i = 0; i < parts->len; i++)
    if (i == 0 || !g_str_equal (parts->pdata[i], parts->pdata[i - 1]))
      g_string_append_printf (key, "\n%s", (char *) parts->pdata[i]);

  g_string_append_printf (key, "\n%d", member->leak->state);
  if (member->leak->state == GC_STATE_HIDDEN)
    {
      g_autoptr (GArray) made_at = find_construction (grouping, member->leak);
      GcPlace place = made_at->len > 0 ? g_array_index (made_at, GcPlace, 0) : (GcPlace){ 0 };

      g_string_append_printf (key, " %s:%u", place.file ?: place.module ?: "", place.line);
    }
  return g_string_free (key, FALSE);
}

static void
add_member (Grouping *grouping, const GcLeak *leak)
{
  Member member = { leak, g_ptr_array_new () };

  for (guint i = 0; i < leak->chains->len; i++)
    g_ptr_array_add (member.causes, gc_cause_new (grouping->web, grouping->places, leak,
                                                  &g_array_index (leak->chains, GcChain, i)));
  member.key = make_key (grouping, &member, TRUE);
  member.short_key = make_key (grouping, &member, FALSE);
  g_array_append_val (grouping->members, member);
}

/* The newest of a pile is often in an attribute too, and belongs with the rest all the same. */
static void
fill_bins (Grouping *grouping)
{
  g_autoptr (GHashTable) keys = g_hash_table_new (g_str_hash, g_str_equal);

  for (guint i = 0; i < grouping->members->len; i++)
    g_hash_table_add (keys, g_array_index (grouping->members, Member, i).key);
  for (guint i = 0; i < grouping->members->len; i++)
    {
      Member *member = &g_array_index (grouping->members, Member, i);
      char *key = g_hash_table_contains (keys, member->short_key) ? member->short_key : member->key;

      if (!g_hash_table_contains (grouping->bins, key))
        g_hash_table_insert (grouping->bins, key, g_ptr_array_new ());
      g_ptr_array_add (g_hash_table_lookup (grouping->bins, key), member);
    }
}

/* Whether one line may have made both references, however well each is understood. */
static gboolean
is_same_cause (const GcCause *a, const GcCause *b)
{
  if (a->is_cycle || b->is_cycle || a->place.file != b->place.file ||
      a->place.line != b->place.line)
    return FALSE;
  return a->place.file != NULL || g_str_equal (a->text, b->text);
}

static gboolean
is_like (Grouping *grouping, const Member *member, const Member *other)
{
  if (member->leak->state != other->leak->state ||
      gc_heap_graph_node (grouping->web->graph, member->leak->node)->shape !=
          gc_heap_graph_node (grouping->web->graph, other->leak->node)->shape)
    return FALSE;

  for (guint i = 0; i < member->causes->len; i++)
    for (guint j = 0; j < other->causes->len; j++)
      if (is_same_cause (member->causes->pdata[i], other->causes->pdata[j]))
        return TRUE;
  return FALSE;
}

/* A widget that shares a cause with a pile is one of it, whatever else holds it. GTK's list holds
 * every hidden window, so that says nothing. */
static void
join_piles (Grouping *grouping)
{
  g_autoptr (GPtrArray) piles = g_ptr_array_new ();
  GHashTableIter iter;
  GPtrArray *bin;

  g_hash_table_iter_init (&iter, grouping->bins);
  while (g_hash_table_iter_next (&iter, NULL, (gpointer *) &bin))
    if (bin->len > 1 && ((Member *) bin->pdata[0])->leak->state != GC_STATE_HIDDEN)
      g_ptr_array_add (piles, bin);

  g_hash_table_iter_init (&iter, grouping->bins);
  while (g_hash_table_iter_next (&iter, NULL, (gpointer *) &bin))
    for (guint i = 0; i < piles->len && bin->len == 1; i++)
      if (is_like (grouping, bin->pdata[0], ((GPtrArray *) piles->pdata[i])->pdata[0]))
        {
          g_ptr_array_add (piles->pdata[i], bin->pdata[0]);
          g_hash_table_iter_remove (&iter);
          break;
        }
}

static gboolean
is_cached (const GPtrArray *bin)
{
  const Member *member = bin->pdata[0];
  gboolean is_named = member->leak->state == GC_STATE_HIDDEN;

  for (guint i = 0; i < member->causes->len; i++)
    {
      const GcCause *cause = member->causes->pdata[i];

      is_named |= cause->is_naming && !cause->is_cycle;
    }
  return bin->len == 1 && is_named;
}

/* A widget that was never shown may be yet, unless the program has no way to it but callbacks. And
 * GTK itself keeps spare parts, such as a dialog's header bar. */
static gboolean
is_spare (const Member *member)
{
  for (guint i = 0; i < member->causes->len; i++)
    {
      const GcCause *cause = member->causes->pdata[i];

      if (!cause->is_cycle && (member->leak->state == GC_STATE_UNSHOWN
                                   ? !cause->is_callback
                                   : member->leak->state == GC_STATE_REMOVED &&
                                         g_strcmp0 (cause->name, "template-child") == 0))
        return TRUE;
    }
  return FALSE;
}

static void
add_causes (Grouping *grouping, GcLeakGroup *group, GHashTable *known, Member *member)
{
  g_autoptr (GHashTable) counted = g_hash_table_new (NULL, NULL);

  for (guint i = 0; i < member->causes->len; i++)
    {
      g_autofree char *key = gc_cause_get_key (member->causes->pdata[i]);
      GcCause *cause = g_hash_table_lookup (known, key);

      if (cause == NULL)
        {
          cause = g_steal_pointer (&member->causes->pdata[i]);
          gc_cause_complete (cause, grouping->web, grouping->places, member->leak,
                             &g_array_index (member->leak->chains, GcChain, i));
          g_hash_table_insert (known, g_steal_pointer (&key), cause);
          g_ptr_array_add (group->causes, cause);
        }
      cause->count += g_hash_table_add (counted, cause);
    }
}

static int
compare_causes (gconstpointer a, gconstpointer b)
{
  const GcCause *first = *(GcCause *const *) a, *second = *(GcCause *const *) b;

  if (first->is_cycle != second->is_cycle)
    return first->is_cycle - second->is_cycle;
  if (first->count != second->count)
    return first->count > second->count ? -1 : 1;
  return (int) first->place.line - (int) second->place.line;
}

static GcLeakGroup *
group_new (Grouping *grouping, const GPtrArray *bin)
{
  g_autoptr (GHashTable) known = g_hash_table_new_full (g_str_hash, g_str_equal, g_free, NULL);
  const GcLeak *first = ((Member *) bin->pdata[0])->leak;
  GcLeakGroup *group = g_new (GcLeakGroup, 1);

  *group = (GcLeakGroup){
    .type = gc_phrase_node (grouping->web, first->node),
    .gtype = g_strdup (gc_heap_graph_type_name (grouping->web->graph, first->node)),
    .state = first->state,
    .count = bin->len,
    .is_cached = is_cached (bin),
    .is_collectable = TRUE,
    .made_at = find_construction (grouping, first),
    .causes = g_ptr_array_new_with_free_func (gc_cause_free),
  };
  for (guint i = 0; i < bin->len; i++)
    {
      Member *member = bin->pdata[i];

      group->n_widgets += member->leak->n_widgets;
      group->is_collectable &= member->leak->is_collectable;
      add_causes (grouping, group, known, member);
    }
  g_ptr_array_sort (group->causes, compare_causes);
  return group;
}

static int
compare_groups (gconstpointer a, gconstpointer b)
{
  const GcLeakGroup *first = *(GcLeakGroup *const *) a, *second = *(GcLeakGroup *const *) b;

  if (first->is_cached != second->is_cached)
    return first->is_cached - second->is_cached;
  if (first->n_widgets != second->n_widgets)
    return first->n_widgets > second->n_widgets ? -1 : 1;
  if (g_strcmp0 (first->type, second->type) != 0 || first->causes->len == 0 ||
      second->causes->len == 0)
    return g_strcmp0 (first->type, second->type);
  return compare_causes (first->causes->pdata, second->causes->pdata);
}

/* Marks the widgets that turn out to be no leaks, and returns whether there were any. */
static gboolean
mark_the_wanted (Grouping *grouping, guint8 *wanted, GPtrArray *groups)
{
  gboolean has_any = FALSE;
  GHashTableIter iter;
  GPtrArray *bin;

  g_hash_table_iter_init (&iter, grouping->bins);
  while (g_hash_table_iter_next (&iter, NULL, (gpointer *) &bin))
    {
      gboolean is_wanted = is_spare (bin->pdata[0]);

      if (!is_wanted && !is_cached (bin))
        continue;
      for (guint i = 0; i < bin->len; i++)
        has_any = wanted[((Member *) bin->pdata[i])->leak->node] = TRUE;
      if (!is_wanted)
        g_ptr_array_add (groups, group_new (grouping, bin));
      g_hash_table_iter_remove (&iter);
    }
  return has_any;
}

GPtrArray *
gc_leak_groups_find (const GcWeb *web, gboolean is_collecting)
{
  GPtrArray *groups = g_ptr_array_new_with_free_func (group_free);
  g_autoptr (GcPlaces) places = gc_places_new ();
  guint32 *tops = g_new (guint32, web->n_nodes + 1);
  g_autofree guint8 *states = gc_closed_classify (web, tops);
  guint8 *wanted = g_new0 (guint8, web->n_nodes + 1);
  gboolean is_settled = FALSE;

  for (guint round = 1; !is_settled; round++)
    {
      g_autoptr (GPtrArray) leaks = gc_retention_find (web, states, tops, wanted);
      g_autoptr (GArray) members = g_array_new (FALSE, FALSE, sizeof (Member));
      g_autoptr (GHashTable) bins =
          g_hash_table_new_full (g_str_hash, g_str_equal, NULL, (GDestroyNotify) g_ptr_array_unref);
      Grouping grouping = { web, places, members, bins };
      GHashTableIter iter;
      gpointer bin;

      g_array_set_clear_func (members, member_clear);
      for (guint i = 0; i < leaks->len; i++)
        if (!is_collecting || !((GcLeak *) leaks->pdata[i])->is_collectable)
          add_member (&grouping, leaks->pdata[i]);
      fill_bins (&grouping);
      join_piles (&grouping);

      is_settled = !mark_the_wanted (&grouping, wanted, groups) || round == MAX_ROUNDS;
      g_hash_table_iter_init (&iter, bins);
      while (is_settled && g_hash_table_iter_next (&iter, NULL, &bin))
        g_ptr_array_add (groups, group_new (&grouping, bin));
    }
  g_free (tops);
  g_free (wanted);
  g_ptr_array_sort (groups, compare_groups);
  return groups;
}
