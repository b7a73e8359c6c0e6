#include "walk.h"

#include "groups/bridge.h"
#include "heap/base/world.h"

static void
count_disposal (gpointer fate, GObject *object)
{
  ((TestFate *) fate)->n_disposed++;
}

static void
count_finalization (gpointer fate)
{
  ((TestFate *) fate)->n_finalized++;
}

void
watch_fate (gpointer object, TestFate *fate)
{
  g_object_weak_ref (object, count_disposal, fate);
  g_object_set_data_full (object, "fate", fate, count_finalization);
}

static gpointer captured;

static void
on_poked (GObject *object, GParamSpec *pspec, gpointer data)
{
  captured = data;
}

void
capture (gpointer object, gpointer data)
{
  gc_signal_connect (object, "notify::poked", G_CALLBACK (on_poked), data, G_CONNECT_DEFAULT);
}

gpointer
poke (gpointer object)
{
  g_autoptr (GParamSpec) pspec =
      g_param_spec_ref_sink (g_param_spec_boolean ("poked", NULL, NULL, FALSE, G_PARAM_READABLE));

  captured = NULL;
  g_signal_emit_by_name (object, "notify::poked", pspec);
  return g_steal_pointer (&captured);
}

typedef struct
{
  GArray *nodes;
  GPtrArray *objects;
  GHashTable *counts;
} Walk;

static void
add_node (Walk *walk, const GcEdgeInfo *edge)
{
  g_array_append_val (walk->nodes, *edge);
  if (edge->kind == NULL)
    g_ptr_array_add (walk->objects, edge->target);
}

static void
count_edge (const GcEdgeInfo *edge, gpointer user_data)
{
  Walk *walk = user_data;
  int count = GPOINTER_TO_INT (g_hash_table_lookup (walk->counts, edge->target));

  if (g_hash_table_insert (walk->counts, edge->target, GINT_TO_POINTER (count + 1)))
    add_node (walk, edge);
}

GPtrArray *
trace_from (gpointer object, GHashTable *counts)
{
  g_autoptr (GHashTable) own_counts = g_hash_table_new (NULL, NULL);
  g_autoptr (GArray) nodes = g_array_new (FALSE, FALSE, sizeof (GcEdgeInfo));
  Walk walk = { nodes, g_ptr_array_new (), counts ?: own_counts };

  add_node (&walk, &(GcEdgeInfo){ .target = object });
  g_hash_table_insert (walk.counts, object, GINT_TO_POINTER (0));

  gc_bridges_stop_world ();
  for (guint i = 0; i < nodes->len; i++)
    {
      GcEdgeInfo node = g_array_index (nodes, GcEdgeInfo, i);

      gc_node_trace (node.target, node.kind, count_edge, &walk);
    }
  gc_world_resume ();
  gc_bridges_unlock ();
  return walk.objects;
}

void
report_unexplained (gpointer object)
{
  g_autoptr (GHashTable) counts = g_hash_table_new (NULL, NULL);
  g_autoptr (GPtrArray) objects = trace_from (object, counts);

  for (guint i = 0; i < objects->len; i++)
    {
      GObject *found = objects->pdata[i];
      guint n_explained = GPOINTER_TO_UINT (g_hash_table_lookup (counts, found));
      g_autoptr (GPtrArray) reached = trace_from (found, NULL);

      if (n_explained != found->ref_count && g_ptr_array_find (reached, object, NULL))
        g_test_message ("%s has %u references, %u explained", G_OBJECT_TYPE_NAME (found),
                        found->ref_count, n_explained);
    }
}

void
uncapture (gpointer object)
{
  g_signal_handlers_disconnect_matched (
      object, G_SIGNAL_MATCH_DETAIL | G_SIGNAL_MATCH_ID | G_SIGNAL_MATCH_FUNC,
      g_signal_lookup ("notify", G_TYPE_OBJECT), g_quark_from_static_string ("poked"), NULL,
      on_poked, NULL);
}

void
assert_not_over_reported (gpointer top)
{
  g_autoptr (GHashTable) counts = g_hash_table_new (NULL, NULL);
  g_autoptr (GPtrArray) objects = trace_from (top, counts);

  for (guint i = 0; i < objects->len; i++)
    {
      GObject *object = objects->pdata[i];
      guint n_explained = GPOINTER_TO_UINT (g_hash_table_lookup (counts, object));

      g_assert (object != NULL);
      if (n_explained + (object == top) > object->ref_count)
        g_error ("A %s in a %s has %u references, of which %u are explained",
                 G_OBJECT_TYPE_NAME (object), G_OBJECT_TYPE_NAME (top), object->ref_count,
                 n_explained);
    }
}
