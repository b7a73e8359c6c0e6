#include "inspect/copier.h"

#include <string.h>

#include "collections/gc-map-private.h"
#include "object/gc-object-private.h"
#include "object/type-sizes.h"
#include "heap/walk.h"
#include "inspect/address-map.h"

/* Of a string's contents, as V8 does. */
#define MAX_CONTENTS 1024

struct _GcCopier
{
  GcCopierOptions options;
  GcHeapGraph *graph;
  GcAddressMap map;
  GHashTable *kinds; /* node -> its GcNodeKind, if it has one */
  guint32 n_traced;
  gpointer owner; /* the node that is being traced */
  GType map_type;
  GArray *ties; /* of GcExtraEdge */

  /* Spare most nodes and edges the hashing of a name. */
  GHashTable *shape_of_type;
  GHashTable *link_of_field;
  guint32 shape_of_strings;
};

static guint32
append_node (GcCopier *copier, gpointer address, guint32 shape, gsize size, gsize n_refs)
{
  GcHeapNode node = {
    .address = address,
    .shape = shape,
    .size = MIN (size, G_MAXUINT32),
    .unexplained = (gint32) MIN (n_refs, G_MAXINT32),
  };

  g_array_append_val (copier->graph->nodes, node);
  if (copier->map.buckets != NULL)
    gc_address_map_add_last (&copier->map);
  return copier->graph->nodes->len - 1;
}

static guint32
add_object (GcCopier *copier, GObject *object)
{
  gpointer type = GSIZE_TO_POINTER (G_OBJECT_TYPE (object));
  guint32 shape = GPOINTER_TO_UINT (g_hash_table_lookup (copier->shape_of_type, type));
  gboolean is_managed = gc_walk_is_managed (object);
  gsize size = is_managed ? gc_walk_size_of (object) + gc_object_get_external_size (object)
                          : gc_instance_size (G_OBJECT_TYPE (object));

  if (shape == 0)
    {
      shape = gc_names_add_shape (copier->graph->names,
                                  is_managed ? GC_SHAPE_MANAGED : GC_SHAPE_FOREIGN,
                                  G_OBJECT_TYPE_NAME (object), NULL);
      g_hash_table_insert (copier->shape_of_type, type, GUINT_TO_POINTER (shape));
    }
  return append_node (copier, object, shape, MAX (size, sizeof (GObject)),
                      gc_node_count (object, NULL));
}

static guint32
add_other (GcCopier *copier, gpointer address, const GcNodeKind *kind)
{
  g_autofree char *type_name = gc_node_describe (address, kind);
  g_autofree char *label = kind->label != NULL ? kind->label (address) : NULL;
  guint32 shape = gc_names_add_shape (copier->graph->names, GC_SHAPE_OTHER, type_name, label);
  gsize n_refs = gc_node_count (address, kind);
  GcNodeRole role =
      kind == copier->options.runtime_kind ? copier->options.get_role (address) : GC_NODE_NATIVE;
  guint32 node =
      append_node (copier, address, shape, kind->size != NULL ? kind->size (address) : 0, n_refs);

  g_hash_table_insert (copier->kinds, GUINT_TO_POINTER (node), (gpointer) kind);
  if (role != GC_NODE_NATIVE)
    g_array_index (g_array_set_size (copier->graph->roles, node + 1), guint8, node) = role;
  if (kind->is_ephemeron)
    g_hash_table_insert (copier->graph->ephemerons, GUINT_TO_POINTER (node),
                         GSIZE_TO_POINTER (n_refs));
  return node;
}

guint32
gc_copier_reach (GcCopier *copier, gpointer address, const GcNodeKind *kind)
{
  guint32 node = gc_address_map_lookup (&copier->map, address);

  if (node != GC_ADDRESS_MAP_MISSING)
    return node;
  return kind == NULL ? add_object (copier, address) : add_other (copier, address, kind);
}

static guint32
reach_string (GcCopier *copier, char *string)
{
  guint32 node = gc_address_map_lookup (&copier->map, string);
  guint32 shape = copier->shape_of_strings;

  if (node != GC_ADDRESS_MAP_MISSING)
    return node;
  if (copier->options.with_contents)
    {
      g_autofree char *contents = g_strndup (string, strnlen (string, MAX_CONTENTS));

      shape = gc_names_add_shape (copier->graph->names, GC_SHAPE_STRING, "(string)", contents);
    }
  return append_node (copier, string, shape, strlen (string) + 1, 0);
}

static void
add_edge (GcCopier *copier, guint32 target, guint32 link, gboolean is_counted)
{
  GcHeapEdge edge = { target, link };

  g_array_append_val (copier->graph->edges, edge);
  if (is_counted)
    gc_heap_graph_node (copier->graph, target)->unexplained--;
}

static guint32
link_for_key (GcCopier *copier, const char *key)
{
  return gc_names_add_link (copier->graph->names, GC_LINK_KEY,
                            copier->options.with_contents ? key : NULL, -1);
}

static guint32
link_for_field (GcCopier *copier, const char *name)
{
  guint32 link = GPOINTER_TO_UINT (g_hash_table_lookup (copier->link_of_field, name));

  if (link == 0)
    {
      link = gc_names_add_link (copier->graph->names, GC_LINK_FIELD, name, -1);
      g_hash_table_insert (copier->link_of_field, (gpointer) name, GUINT_TO_POINTER (link));
    }
  return link;
}

/* In a GcMap, a position in the store would tell the reader nothing. */
static guint32
link_for_word (GcCopier *copier, gsize index)
{
  const GcTable *table;
  gsize entry;

  if (G_OBJECT_TYPE (copier->owner) != copier->map_type)
    return gc_names_add_link (copier->graph->names, GC_LINK_ELEMENT, NULL, (gssize) index);

  table = &((GcMap *) copier->owner)->table;
  entry = (index - gc_table_key_index (table->store, 0)) / 2;
  if (index == gc_table_key_index (table->store, entry))
    return link_for_field (copier, "keys");
  if (table->has_strings)
    return link_for_key (copier, gc_table_get_key (table->store, entry));
  return link_for_field (copier, "values");
}

static void
on_ref (const GcRef *ref, gpointer user_data)
{
  GcCopier *copier = user_data;
  guint32 target, link;

  if (ref->kind == GC_REF_STRING && !copier->options.with_string_nodes)
    return;

  target = ref->kind == GC_REF_STRING ? reach_string (copier, ref->target)
                                      : gc_copier_reach (copier, ref->target, NULL);
  link = ref->index >= 0 ? link_for_word (copier, ref->index) : link_for_field (copier, ref->name);
  add_edge (copier, target, link, ref->kind == GC_REF_FOREIGN);
}

static void
on_edge (const GcEdgeInfo *edge, gpointer user_data)
{
  static const GcLinkKind kinds[] = {
    [GC_EDGE_MEMBER] = GC_LINK_FIELD,
    [GC_EDGE_SIGNAL] = GC_LINK_SIGNAL,
    [GC_EDGE_ATTRIBUTE] = GC_LINK_ATTRIBUTE,
    [GC_EDGE_ELEMENT] = GC_LINK_ELEMENT,
  };
  GcCopier *copier = user_data;
  gssize index = edge->role == GC_EDGE_ELEMENT ? (gssize) edge->index : -1;
  guint32 target, link;

  /* on_ref() has had it. */
  if (edge->is_field)
    return;

  if (edge->role == GC_EDGE_KEY)
    link = link_for_key (copier, edge->name);
  else
    link = gc_names_add_link (copier->graph->names, kinds[edge->role], edge->name, index);
  target = gc_copier_reach (copier, edge->target, edge->kind);
  add_edge (copier, target, link, TRUE);
  if (edge->is_tie && copier->options.with_ties)
    {
      GcExtraEdge tie = { target, { copier->n_traced - 1, link_for_field (copier, "parent") } };

      copier->graph->tie_link = tie.edge.link;
      g_array_append_val (copier->ties, tie);
    }
}

void
gc_copier_pin (GcCopier *copier, gpointer address, const GcNodeKind *kind)
{
  guint32 node = gc_copier_reach (copier, address, kind);

  gc_heap_graph_node (copier->graph, node)->unexplained--;
}

static void
trace_next (GcCopier *copier, gboolean fields_only)
{
  guint32 index = copier->n_traced++;
  GcHeapNode *node = gc_heap_graph_node (copier->graph, index);
  GcShapeKind shape = gc_names_get_shape (copier->graph->names, node->shape).kind;
  gpointer address = node->address;
  const GcNodeKind *kind = NULL;

  node->first_edge = copier->graph->edges->len;
  copier->owner = address;
  if (shape == GC_SHAPE_MANAGED)
    gc_walk_refs (address, on_ref, copier);
  if (shape == GC_SHAPE_OTHER)
    kind = g_hash_table_lookup (copier->kinds, GUINT_TO_POINTER (index));
  if (shape != GC_SHAPE_STRING && !fields_only)
    gc_node_trace (address, kind, on_edge, copier);
}

static void
trace_pending (GcCopier *copier)
{
  while (copier->n_traced < copier->graph->nodes->len)
    trace_next (copier, FALSE);
}

static void
add_if_held (GObject *object, gpointer user_data)
{
  if (gc_walk_is_held (object))
    add_object (user_data, object);
}

/* Nothing known keeps such an object, so it may be in its last unref on another thread, and only
 * its fields are read. If it had a trace vfunc or a declared edge, it would have been watched. */
static void
add_if_unreached (GObject *object, gpointer user_data)
{
  GcCopier *copier = user_data;

  if (gc_walk_is_held (object) ||
      gc_address_map_lookup (&copier->map, object) != GC_ADDRESS_MAP_MISSING)
    return;

  add_object (copier, object);
  trace_next (copier, TRUE);
  trace_pending (copier);
}

/* A referrer that is not in the graph is taken to be alive: the ephemeron waits for the others. */
static void
settle_ephemerons (GcHeapGraph *graph)
{
  GHashTableIter iter;
  gpointer index, n_refs;

  g_hash_table_iter_init (&iter, graph->ephemerons);
  while (g_hash_table_iter_next (&iter, &index, &n_refs))
    {
      GcHeapNode *node = gc_heap_graph_node (graph, GPOINTER_TO_UINT (index));
      gint32 n_known = GPOINTER_TO_INT (n_refs) - node->unexplained;

      g_hash_table_iter_replace (&iter, GINT_TO_POINTER (n_known));
      if (n_known > 0)
        node->unexplained = 0;
    }
}

GcCopier *
gc_copier_new (const GcCopierOptions *options)
{
  GcCopier *copier = g_new (GcCopier, 1);
  GcHeapGraph *graph = gc_heap_graph_new ();

  *copier = (GcCopier){
    .options = *options,
    .graph = graph,
    .map_type = g_type_from_name ("GcMap"),
    .kinds = g_hash_table_new (NULL, NULL),
    .ties = g_array_new (FALSE, FALSE, sizeof (GcExtraEdge)),
    .shape_of_type = g_hash_table_new (NULL, NULL),
    .link_of_field = g_hash_table_new (NULL, NULL),
    .shape_of_strings = gc_names_add_shape (graph->names, GC_SHAPE_STRING, "(string)", NULL),
  };

  /* These are most nodes and all different, so the map can start at its size. */
  gc_walk_objects (add_if_held, copier);
  gc_address_map_init (&copier->map, graph->nodes);
  return copier;
}

GcHeapGraph *
gc_copier_finish (GcCopier *copier)
{
  GcHeapGraph *graph = copier->graph;

  trace_pending (copier);
  gc_walk_objects (add_if_unreached, copier);
  gc_address_map_clear (&copier->map);
  settle_ephemerons (graph);
  if (copier->ties->len > 0)
    gc_heap_graph_add_edges (graph, copier->ties);

  g_hash_table_unref (copier->kinds);
  g_array_unref (copier->ties);
  g_hash_table_unref (copier->shape_of_type);
  g_hash_table_unref (copier->link_of_field);
  g_free (copier);
  return graph;
}
