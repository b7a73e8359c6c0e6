#include "inspect/capture.h"

#include <string.h>

#include "collections/gc-map-private.h"
#include "object/gc-object-private.h"
#include "heap/teardown/teardown.h"
#include "heap/walk.h"
#include "heap/base/world.h"
#include "inspect/address-map.h"
#include "inspect/ids.h"
#include "inspect/memory.h"

/* Of a string's contents, as V8 does. */
#define MAX_CONTENTS 1024

typedef struct
{
  const GcCaptureRequest *request;
  GcHeapGraph *graph;
  GcAddressMap map;
  GHashTable *kinds; /* node -> its GcNodeKind, if it has one */
  guint32 n_traced;
  gpointer owner; /* the node that is being traced */
  GType map_type;
  GArray *ties;     /* of GcExtraEdge: the collector keeps such an owner while its target lives */
  GcMemory *memory; /* if there are instances or holders to find */
  const GcCaptureRuntime *runtime;

  /* Spare most nodes and edges the hashing of a name. */
  GHashTable *shape_of_type;
  GHashTable *link_of_field;
  guint32 shape_of_strings;
} Capture;

static const GcCaptureRuntime *known_runtime;
static GObject *toolkit_root;
static GcInstances *widgets;

static guint32
append_node (Capture *capture, gpointer address, guint32 shape, gsize size, gsize n_refs)
{
  GcHeapNode node = {
    .address = address,
    .shape = shape,
    .size = MIN (size, G_MAXUINT32),
    .unexplained = (gint32) MIN (n_refs, G_MAXINT32),
  };

  g_array_append_val (capture->graph->nodes, node);
  if (capture->map.buckets != NULL)
    gc_address_map_add_last (&capture->map);
  return capture->graph->nodes->len - 1;
}

static gsize
size_of_foreign (GObject *object)
{
  GTypeQuery query;

  /* GLib gives no figure for the type of a GTypeModule. */
  g_type_query (G_OBJECT_TYPE (object), &query);
  return MAX (query.instance_size, sizeof (GObject));
}

static guint32
add_object (Capture *capture, GObject *object)
{
  gpointer type = GSIZE_TO_POINTER (G_OBJECT_TYPE (object));
  guint32 shape = GPOINTER_TO_UINT (g_hash_table_lookup (capture->shape_of_type, type));
  gboolean is_managed = gc_walk_is_managed (object);

  if (shape == 0)
    {
      shape = gc_names_add_shape (capture->graph->names,
                                  is_managed ? GC_SHAPE_MANAGED : GC_SHAPE_FOREIGN,
                                  G_OBJECT_TYPE_NAME (object), NULL);
      g_hash_table_insert (capture->shape_of_type, type, GUINT_TO_POINTER (shape));
    }
  return append_node (capture, object, shape,
                      is_managed ? gc_walk_size_of (object) + gc_object_get_external_size (object)
                                 : size_of_foreign (object),
                      gc_node_count (object, NULL));
}

static guint32
add_other (Capture *capture, gpointer address, const GcNodeKind *kind)
{
  g_autofree char *type_name = gc_node_describe (address, kind);
  g_autofree char *label = kind->label != NULL ? kind->label (address) : NULL;
  guint32 shape = gc_names_add_shape (capture->graph->names, GC_SHAPE_OTHER, type_name, label);
  gsize n_refs = gc_node_count (address, kind);
  GcNodeRole role = capture->runtime != NULL && kind == capture->runtime->node_kind
                        ? capture->runtime->get_role (address)
                        : GC_NODE_NATIVE;
  guint32 node =
      append_node (capture, address, shape, kind->size != NULL ? kind->size (address) : 0, n_refs);

  g_hash_table_insert (capture->kinds, GUINT_TO_POINTER (node), (gpointer) kind);
  if (role != GC_NODE_NATIVE)
    g_array_index (g_array_set_size (capture->graph->roles, node + 1), guint8, node) = role;
  if (kind->is_ephemeron)
    g_hash_table_insert (capture->graph->ephemerons, GUINT_TO_POINTER (node),
                         GSIZE_TO_POINTER (n_refs));
  return node;
}

static guint32
reach (Capture *capture, gpointer address, const GcNodeKind *kind)
{
  guint32 node = gc_address_map_lookup (&capture->map, address);

  if (node != GC_ADDRESS_MAP_MISSING)
    return node;
  return kind == NULL ? add_object (capture, address) : add_other (capture, address, kind);
}

static guint32
reach_string (Capture *capture, char *string)
{
  guint32 node = gc_address_map_lookup (&capture->map, string);
  guint32 shape = capture->shape_of_strings;

  if (node != GC_ADDRESS_MAP_MISSING)
    return node;
  if (capture->request->with_contents)
    {
      g_autofree char *contents = g_strndup (string, strnlen (string, MAX_CONTENTS));

      shape = gc_names_add_shape (capture->graph->names, GC_SHAPE_STRING, "(string)", contents);
    }
  return append_node (capture, string, shape, strlen (string) + 1, 0);
}

static void
add_edge (Capture *capture, guint32 target, guint32 link, gboolean is_counted)
{
  GcHeapEdge edge = { target, link };

  g_array_append_val (capture->graph->edges, edge);
  if (is_counted)
    gc_heap_graph_node (capture->graph, target)->unexplained--;
}

static guint32
link_for_key (Capture *capture, const char *key)
{
  return gc_names_add_link (capture->graph->names, GC_LINK_KEY,
                            capture->request->with_contents ? key : NULL, -1);
}

static guint32
link_for_field (Capture *capture, const char *name)
{
  guint32 link = GPOINTER_TO_UINT (g_hash_table_lookup (capture->link_of_field, name));

  if (link == 0)
    {
      link = gc_names_add_link (capture->graph->names, GC_LINK_FIELD, name, -1);
      g_hash_table_insert (capture->link_of_field, (gpointer) name, GUINT_TO_POINTER (link));
    }
  return link;
}

/* In a GcMap, a position in the store would tell the reader nothing. */
static guint32
link_for_word (Capture *capture, gsize index)
{
  const GcTable *table;
  gsize entry;

  if (G_OBJECT_TYPE (capture->owner) != capture->map_type)
    return gc_names_add_link (capture->graph->names, GC_LINK_ELEMENT, NULL, (gssize) index);

  table = &((GcMap *) capture->owner)->table;
  entry = (index - gc_table_key_index (table->store, 0)) / 2;
  if (index == gc_table_key_index (table->store, entry))
    return link_for_field (capture, "keys");
  if (table->has_strings)
    return link_for_key (capture, gc_table_get_key (table->store, entry));
  return link_for_field (capture, "values");
}

static void
on_ref (const GcRef *ref, gpointer user_data)
{
  Capture *capture = user_data;
  guint32 target, link;

  if (ref->kind == GC_REF_STRING && !capture->request->with_string_nodes)
    return;

  target = ref->kind == GC_REF_STRING ? reach_string (capture, ref->target)
                                      : reach (capture, ref->target, NULL);
  link =
      ref->index >= 0 ? link_for_word (capture, ref->index) : link_for_field (capture, ref->name);
  add_edge (capture, target, link, ref->kind == GC_REF_FOREIGN);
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
  Capture *capture = user_data;
  gssize index = edge->role == GC_EDGE_ELEMENT ? (gssize) edge->index : -1;
  guint32 target, link;

  /* on_ref() has had it. */
  if (edge->is_field)
    return;

  if (edge->role == GC_EDGE_KEY)
    link = link_for_key (capture, edge->name);
  else
    link = gc_names_add_link (capture->graph->names, kinds[edge->role], edge->name, index);
  target = reach (capture, edge->target, edge->kind);
  add_edge (capture, target, link, TRUE);
  if (edge->is_tie)
    {
      GcExtraEdge tie = { target, { capture->n_traced - 1, link_for_field (capture, "parent") } };

      g_array_append_val (capture->ties, tie);
    }
}

static void
on_seed (const GcEdgeInfo *edge, gpointer user_data)
{
  reach (user_data, edge->target, edge->kind);
}

/* A reference of the library's own. */
static void
on_pin (const GcEdgeInfo *pin, gpointer user_data)
{
  Capture *capture = user_data;
  guint32 node = reach (capture, pin->target, pin->kind);

  gc_heap_graph_node (capture->graph, node)->unexplained--;
}

static void
on_pinned_object (gpointer object, gpointer user_data)
{
  on_pin (&(GcEdgeInfo){ object }, user_data);
}

static void
trace_next (Capture *capture, gboolean fields_only)
{
  guint32 index = capture->n_traced++;
  GcHeapNode *node = gc_heap_graph_node (capture->graph, index);
  GcShapeKind shape = gc_names_get_shape (capture->graph->names, node->shape).kind;
  gpointer address = node->address;
  const GcNodeKind *kind = NULL;

  node->first_edge = capture->graph->edges->len;
  capture->owner = address;
  if (shape == GC_SHAPE_MANAGED)
    gc_walk_refs (address, on_ref, capture);
  if (shape == GC_SHAPE_OTHER)
    kind = g_hash_table_lookup (capture->kinds, GUINT_TO_POINTER (index));
  if (shape != GC_SHAPE_STRING && !fields_only)
    gc_node_trace (address, kind, on_edge, capture);
}

static void
trace_pending (Capture *capture)
{
  while (capture->n_traced < capture->graph->nodes->len)
    trace_next (capture, FALSE);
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
  Capture *capture = user_data;

  if (gc_walk_is_held (object) ||
      gc_address_map_lookup (&capture->map, object) != GC_ADDRESS_MAP_MISSING)
    return;

  add_object (capture, object);
  trace_next (capture, TRUE);
  trace_pending (capture);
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

/* A resident is in the graph already, and its record may have outlived it. The others are half of
 * all objects, and hold nothing of the program's. */
static gboolean
is_worth_reaching (GType type)
{
  static const char *const others[] = { "GcObject",     "GtkCssNode",  "GtkCssStyle",
                                        "GtkATContext", "PangoLayout", "PangoContext" };

  for (gsize i = 0; i < G_N_ELEMENTS (others); i++)
    if (g_type_is_a (type, g_type_from_name (others[i])))
      return FALSE;
  return TRUE;
}

/* Locked. One that is being finalized is left out, and so is what remains of one whose finalize
 * did not chain up. */
static void
reach_instances (Capture *capture, GcInstances *instances)
{
  g_autoptr (GHashTable) is_wanted = g_hash_table_new (NULL, NULL); /* by class */

  for (const GList *l = gc_instances_list (instances); l != NULL; l = l->next)
    {
      const GcTracked *instance = l->data;
      gpointer answer;
      GObject header;

      if (!g_hash_table_lookup_extended (is_wanted, instance->klass, NULL, &answer))
        {
          answer = GINT_TO_POINTER (is_worth_reaching (G_TYPE_FROM_CLASS (instance->klass)));
          g_hash_table_insert (is_wanted, instance->klass, answer);
        }
      if (answer != NULL &&
          gc_memory_read (capture->memory, instance->object, &header, sizeof header) &&
          header.g_type_instance.g_class == instance->klass && header.ref_count > 0)
        reach (capture, instance->object, NULL);
    }
}

static void
find_holders (Capture *capture, GHashTable *exit_handlers)
{
  const GcCaptureRequest *request = capture->request;
  GcHolderQuery query = {
    .memory = capture->memory,
    .witness = request->witness,
    .exit_handlers = exit_handlers,
    .toplevels = gc_heap_graph_find (capture->graph, g_atomic_pointer_get (&toolkit_root)),
    .asked = gc_heap_graph_find (capture->graph, request->owned),
    .n_own_refs = request->n_own_refs,
  };

  gc_holders_find (capture->graph, &query);
}

static void
copy_graph (Capture *capture, GPtrArray *watched, const GcEdgeInfo *listing, GcInstances *instances)
{
  const GcCaptureRequest *request = capture->request;
  GObject *root = g_atomic_pointer_get (&toolkit_root);

  /* These are most nodes and all different, so the map can start at its size. */
  gc_walk_objects (add_if_held, capture);
  gc_address_map_init (&capture->map, capture->graph->nodes);

  g_ptr_array_foreach (watched, on_pinned_object, capture);
  gc_teardown_foreach_release (on_pinned_object, capture);
  gc_groups_foreach_pin (on_pin, capture);
  gc_bridges_foreach_seed (on_seed, capture);
  if (root != NULL)
    reach (capture, root, NULL);
  if (instances != NULL)
    reach_instances (capture, instances);
  if (listing->target != NULL)
    capture->graph->listing = reach (capture, listing->target, listing->kind);
  if (request->start != NULL)
    reach (capture, request->start, request->start_kind);
  trace_pending (capture);
  gc_walk_objects (add_if_unreached, capture);
  gc_address_map_clear (&capture->map);
  settle_ephemerons (capture->graph);
}

void
gc_capture_set_toolkit_root (GObject *object)
{
  g_atomic_pointer_set (&toolkit_root, object);
}

void
gc_capture_set_runtime (const GcCaptureRuntime *runtime)
{
  g_atomic_pointer_set (&known_runtime, runtime);
}

const GcCaptureRuntime *
gc_capture_get_runtime (void)
{
  return g_atomic_pointer_get (&known_runtime);
}

void
gc_capture_track_widgets (GType type)
{
  g_atomic_pointer_set (&widgets, gc_instances_track (type, NULL, NULL));
}

GcHeapGraph *
gc_capture_graph (const GcCaptureRequest *request)
{
  g_autoptr (GHashTable) kinds = g_hash_table_new (NULL, NULL);
  g_autoptr (GHashTable) shape_of_type = g_hash_table_new (NULL, NULL);
  g_autoptr (GHashTable) link_of_field = g_hash_table_new (NULL, NULL);
  g_autoptr (GArray) ties = g_array_new (FALSE, FALSE, sizeof (GcExtraEdge));
  GcHeapGraph *graph = gc_heap_graph_new ();
  Capture capture = {
    .request = request,
    .graph = graph,
    .map_type = GC_TYPE_MAP,
    .ties = ties,
    .kinds = kinds,
    .shape_of_type = shape_of_type,
    .link_of_field = link_of_field,
    .shape_of_strings = gc_names_add_shape (graph->names, GC_SHAPE_STRING, "(string)", NULL),
  };
  const GcCaptureRuntime *runtime = capture.runtime = gc_capture_get_runtime ();
  GcInstances *instances = request->instances ?: g_atomic_pointer_get (&widgets);
  g_autoptr (GHashTable) exit_handlers = NULL;
  GcEdgeInfo listing = { 0 };
  GPtrArray *watched;

  if (runtime != NULL && request->with_holders)
    runtime->list_exit_handlers (exit_handlers = g_hash_table_new (NULL, NULL));
  if (runtime != NULL)
    listing = (GcEdgeInfo){ runtime->list_objects (), runtime->listing_kind };
  gc_bridges_stop_world ();
  watched = gc_ref_watched ();

  if (instances != NULL)
    gc_instances_lock (instances);
  if (instances != NULL || request->with_holders)
    capture.memory = gc_memory_new ();
  copy_graph (&capture, watched, &listing, instances);
  if (request->with_holders)
    find_holders (&capture, exit_handlers);
  g_clear_pointer (&capture.memory, gc_memory_free);

  /* A witness asks what holds an object without the collector. */
  if (ties->len > 0 && request->witness == NULL)
    gc_heap_graph_add_edges (graph, ties);

  /* Last, since it changes qdata, of which the search reads copies. */
  if (request->ids != NULL)
    *request->ids = gc_ids_assign (graph);
  if (instances != NULL && !request->stays_locked)
    gc_instances_unlock (instances);

  gc_world_resume ();
  g_ptr_array_unref (watched);
  if (!request->stays_locked)
    gc_bridges_unlock ();
  if (listing.target != NULL)
    runtime->release (listing.target);
  return graph;
}
