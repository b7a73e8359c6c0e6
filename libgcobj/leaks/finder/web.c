#include "leaks/finder/web.h"

#include <gio/gio.h>

static guint32
find_node (const GcWeb *web, gconstpointer address)
{
  return address != NULL ? gc_address_map_lookup (&web->map, address) : GC_NO_HEAP_NODE;
}

GObject *
gc_web_get_object (const GcWeb *web, guint32 node, GType type)
{
  const GcTracked *tracked = gc_web_get_tracked (web, node);

  /* The pause is over, so only what is tracked is sure to be there still. */
  return tracked != NULL && g_type_is_a (G_TYPE_FROM_CLASS (tracked->klass), type) ? tracked->object
                                                                                   : NULL;
}

guint32
gc_web_get_parent (const GcWeb *web, guint32 node)
{
  const GcGtk *gtk = &web->observed->gtk;
  GObject *widget = gc_web_get_object (web, node, gtk->widget);
  guint32 parent = GC_NO_HEAP_NODE;

  if (widget != NULL &&
      (gtk->menu == G_TYPE_INVALID || gc_web_get_object (web, node, gtk->menu) == NULL))
    parent = find_node (web, gtk->get_parent (widget));

  /* A parent that forgot a child in its dispose has left it a pointer to nothing. */
  return gc_web_get_object (web, parent, gtk->widget) != NULL ? parent : GC_NO_HEAP_NODE;
}

guint32
gc_web_unwrap (const GcWeb *web, guint32 node)
{
  return node != GC_NO_HEAP_NODE ? web->objects[node] : node;
}

gboolean
gc_web_is_python (const GcWeb *web, guint32 node)
{
  return node != GC_NO_HEAP_NODE && gc_heap_graph_role (web->graph, node) != GC_NODE_NATIVE;
}

gboolean
gc_web_has_type (const GcWeb *web, guint32 node, const char *name)
{
  return node != GC_NO_HEAP_NODE && g_str_equal (gc_heap_graph_type_name (web->graph, node), name);
}

const GcTracked *
gc_web_get_tracked (const GcWeb *web, guint32 node)
{
  return node != GC_NO_HEAP_NODE ? web->tracked[node] : NULL;
}

const GcHistory *
gc_web_get_history (const GcWeb *web, guint32 node)
{
  static const GcHistory none;
  const GcTracked *tracked = gc_web_get_tracked (web, node);

  return tracked != NULL && tracked->data != NULL ? tracked->data : &none;
}

gboolean
gc_holder_find_note (const GcHolder *holder, const GcObservations *observed, GcNote *note)
{
  if (holder->closure != NULL)
    return observed->find_note (GC_NOTE_CLOSURE, (guintptr) holder->closure, NULL, note);

  switch (holder->kind)
    {
    case GC_HOLDER_HANDLER:
      return observed->find_note (GC_NOTE_HANDLER, holder->key, NULL, note);
    case GC_HOLDER_TIMEOUT:
    case GC_HOLDER_IDLE:
    case GC_HOLDER_SOURCE:
      return observed->find_note (GC_NOTE_SOURCE, holder->key, NULL, note);
    case GC_HOLDER_QDATA:
      return observed->find_note (GC_NOTE_QDATA, holder->key, holder->owner_address, note);
    case GC_HOLDER_BINDING:
      return observed->find_note (GC_NOTE_TRANSFORM, holder->key, NULL, note);
    case GC_HOLDER_EXIT:
      return observed->find_note (GC_NOTE_EXIT, holder->key, NULL, note);
    default:
      return FALSE;
    }
}

static gboolean
is_pending_task (const GcWeb *web, guint32 node)
{
  GObject *task =
      gc_web_has_type (web, node, "GTask") ? gc_web_get_object (web, node, G_TYPE_TASK) : NULL;

  return task != NULL && !g_task_get_completed (G_TASK (task));
}

static gboolean
is_container (const GcWeb *web, guint32 node, GcLink link)
{
  if (link.kind == GC_LINK_ELEMENT || link.kind == GC_LINK_KEY)
    return !gc_web_has_type (web, node, "tuple");
  return link.name == 0 &&
         (gc_web_has_type (web, node, "set") || gc_web_has_type (web, node, "dict") ||
          g_str_has_prefix (gc_heap_graph_type_name (web->graph, node), "collections.") ||
          gc_web_has_type (web, node, "functools._lru_cache_wrapper"));
}

static void
add_holder (GcWeb *web, const GcHolder *holder)
{
  GcWebArc arc = { holder->owner, holder->target, GC_ARC_CALLBACK, .holder = holder };
  GcNote note;

  if (holder->kind == GC_HOLDER_PARENT || holder->kind == GC_HOLDER_FIELD)
    arc.kind = GC_ARC_PLAIN;
  if ((holder->kind == GC_HOLDER_CALLBACK || holder->kind == GC_HOLDER_BINDING) &&
      gc_holder_find_note (holder, web->observed, &note))
    {
      const GcTracked *owner = gc_instances_lookup (web->observed->instances, note.object);

      if (owner != NULL && (note.serial == 0 || owner->serial == note.serial))
        arc.from = find_node (web, note.object);
    }
  g_array_append_val (web->arcs, arc);
}

/* For each edge, whether it is a handler that comes as a holder too, which says more. */
static guint8 *
find_replaced_edges (const GcHeapGraph *graph)
{
  guint8 *is_replaced = g_new0 (guint8, graph->edges->len + 1);

  for (guint i = 0; i < graph->holders->len; i++)
    if (g_array_index (graph->holders, GcHolder, i).is_traced)
      is_replaced[g_array_index (graph->holders, GcHolder, i).edge] = TRUE;
  return is_replaced;
}

static guint32
find_toplevel_list (const GcHeapGraph *graph)
{
  for (guint i = 0; i < graph->holders->len; i++)
    if (g_array_index (graph->holders, GcHolder, i).kind == GC_HOLDER_TOPLEVELS)
      return g_array_index (graph->holders, GcHolder, i).target;
  return GC_NO_HEAP_NODE;
}

static void
add_edges (
    GcWeb *web, guint32 node, guint32 toplevels, const guint8 *is_replaced, GHashTable *n_of_shape)
{
  static const GcHolder in_list = { GC_HOLDER_TOPLEVELS }, in_task = { GC_HOLDER_ASYNC };
  guint32 n_edges, first = web->arcs->len;
  const GcHeapEdge *edges = gc_heap_graph_edges (web->graph, node, &n_edges);
  const GcHolder *holder = node == toplevels             ? &in_list
                           : is_pending_task (web, node) ? &in_task
                                                         : NULL;

  for (guint32 i = 0; i < n_edges; i++)
    {
      GcWebArc arc = { node, edges[i].target, GC_ARC_PLAIN,
                       gc_names_get_link (web->graph->names, edges[i].link), holder };
      gpointer shape = GUINT_TO_POINTER (gc_heap_graph_node (web->graph, arc.to)->shape);

      if (is_replaced[gc_heap_graph_node (web->graph, node)->first_edge + i])
        continue;
      if (holder == &in_list)
        arc.from = GC_NO_HEAP_NODE;
      if (holder != NULL || arc.link.kind == GC_LINK_SIGNAL)
        arc.kind = GC_ARC_CALLBACK;
      else if (is_container (web, node, arc.link))
        {
          arc.kind = GC_ARC_ITEM;
          g_hash_table_insert (
              n_of_shape, shape,
              GUINT_TO_POINTER (g_hash_table_contains (n_of_shape, shape) ? 2 : 1));
        }
      g_array_append_val (web->arcs, arc);
    }

  for (guint32 i = first; g_hash_table_size (n_of_shape) > 0 && i < web->arcs->len; i++)
    {
      GcWebArc *arc = &g_array_index (web->arcs, GcWebArc, i);
      gpointer shape = GUINT_TO_POINTER (gc_heap_graph_node (web->graph, arc->to)->shape);

      if (arc->kind == GC_ARC_ITEM &&
          GPOINTER_TO_UINT (g_hash_table_lookup (n_of_shape, shape)) > 1)
        arc->kind = GC_ARC_PILE;
    }
  if (g_hash_table_size (n_of_shape) > 0)
    g_hash_table_remove_all (n_of_shape);
}

/* A counting sort, by source and then by target. */
static void
index_arcs (GcWeb *web)
{
  g_autoptr (GArray) unsorted = g_steal_pointer (&web->arcs);
  const GcWebArc *all = (GcWebArc *) unsorted->data;
  guint32 n_arcs = unsorted->len;

  web->arcs = g_array_sized_new (FALSE, FALSE, sizeof (GcWebArc), n_arcs + 1);
  g_array_set_size (web->arcs, n_arcs);
  web->first_out = g_new0 (guint32, web->n_nodes + 3);
  web->first_in = g_new0 (guint32, web->n_nodes + 3);
  web->ins = g_new (const GcWebArc *, n_arcs + 1);

  for (guint32 i = 0; i < n_arcs; i++)
    {
      web->first_out[MIN (all[i].from, web->n_nodes) + 2]++;
      web->first_in[all[i].to + 2]++;
    }
  for (guint32 node = 2; node < web->n_nodes + 3; node++)
    {
      web->first_out[node] += web->first_out[node - 1];
      web->first_in[node] += web->first_in[node - 1];
    }
  for (guint32 i = 0; i < n_arcs; i++)
    {
      guint32 place = web->first_out[MIN (all[i].from, web->n_nodes) + 1]++;

      g_array_index (web->arcs, GcWebArc, place) = all[i];
      web->ins[web->first_in[all[i].to + 1]++] = &g_array_index (web->arcs, GcWebArc, place);
    }
}

static guint32
find_wrapped (const GcWeb *web, guint32 node)
{
  guint32 n_edges = 0;
  const GcHeapEdge *edges = NULL;

  if (gc_heap_graph_role (web->graph, node) == GC_NODE_WRAPPER)
    edges = gc_heap_graph_edges (web->graph, node, &n_edges);
  for (guint32 i = 0; i < n_edges; i++)
    if (!gc_web_is_python (web, edges[i].target))
      return edges[i].target;
  return node;
}

static void
index_nodes (GcWeb *web)
{
  gc_address_map_init (&web->map, web->graph->nodes);
  web->tracked = g_new0 (const GcTracked *, web->n_nodes + 1);
  web->objects = g_new (guint32, web->n_nodes + 1);
  for (guint32 node = 0; node < web->n_nodes; node++)
    {
      web->objects[node] = find_wrapped (web, node);
      if (gc_heap_graph_is_foreign (web->graph, node))
        web->tracked[node] = gc_instances_lookup (web->observed->instances,
                                                  gc_heap_graph_node (web->graph, node)->address);
    }
}

GcWeb *
gc_web_new (const GcHeapGraph *graph, const GcObservations *observed)
{
  g_autoptr (GHashTable) n_of_shape = g_hash_table_new (NULL, NULL);
  guint8 *is_replaced = find_replaced_edges (graph);
  GcWeb *web = g_new0 (GcWeb, 1);
  guint32 toplevels = find_toplevel_list (graph);

  web->observed = observed;
  web->graph = graph;
  web->n_nodes = graph->nodes->len;
  web->arcs = g_array_sized_new (FALSE, FALSE, sizeof (GcWebArc), graph->edges->len + 1);
  index_nodes (web);

  for (guint32 node = 0; node < web->n_nodes; node++)
    if (node != graph->listing && !gc_web_has_type (web, node, "weak handler"))
      add_edges (web, node, toplevels, is_replaced, n_of_shape);
  for (guint i = 0; i < graph->holders->len; i++)
    add_holder (web, &g_array_index (graph->holders, GcHolder, i));
  index_arcs (web);
  g_free (is_replaced);
  return web;
}

void
gc_web_free (GcWeb *web)
{
  gc_address_map_clear (&web->map);
  g_array_unref (web->arcs);
  g_free (web->first_out);
  g_free (web->first_in);
  g_free (web->ins);
  g_free (web->tracked);
  g_free (web->objects);
  g_free (web);
}
