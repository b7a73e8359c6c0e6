#include "inspect/capture.h"

#include "heap/teardown/teardown.h"
#include "heap/base/world.h"
#include "inspect/copier.h"
#include "inspect/ids.h"

static const GcCaptureRuntime *known_runtime;
static GObject *toolkit_root;
static GcInstances *widgets;

static void
on_seed (const GcEdgeInfo *seed, gpointer copier)
{
  gc_copier_reach (copier, seed->target, seed->kind);
}

static void
on_pin (const GcEdgeInfo *pin, gpointer copier)
{
  gc_copier_pin (copier, pin->target, pin->kind);
}

static void
on_pinned_object (gpointer object, gpointer copier)
{
  gc_copier_pin (copier, object, NULL);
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
reach_instances (GcCopier *copier, GcMemory *memory, GcInstances *instances)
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
      if (answer != NULL && gc_memory_read (memory, instance->object, &header, sizeof header) &&
          header.g_type_instance.g_class == instance->klass && header.ref_count > 0)
        gc_copier_reach (copier, instance->object, NULL);
    }
}

static GcCopier *
start_copier (const GcCaptureRequest *request, const GcCaptureRuntime *runtime, GPtrArray *watched)
{
  GObject *toplevels = g_atomic_pointer_get (&toolkit_root);
  GcCopier *copier = gc_copier_new (&(GcCopierOptions){
      .with_string_nodes = request->with_string_nodes,
      .with_contents = request->with_contents,
      /* A witness asks what holds an object without the collector. */
      .with_ties = request->witness == NULL,
      .runtime_kind = runtime != NULL ? runtime->node_kind : NULL,
      .get_role = runtime != NULL ? runtime->get_role : NULL,
  });

  g_ptr_array_foreach (watched, on_pinned_object, copier);
  gc_teardown_foreach_release (on_pinned_object, copier);
  gc_groups_foreach_pin (on_pin, copier);
  gc_bridges_foreach_seed (on_seed, copier);
  if (toplevels != NULL)
    gc_copier_reach (copier, toplevels, NULL);
  return copier;
}

static void
discount_own_refs (GcHeapGraph *graph, const GcPathQuery *query)
{
  guint32 owned = gc_heap_graph_find (graph, query->owned);

  if (owned != GC_NO_HEAP_NODE)
    {
      GcHeapNode *node = gc_heap_graph_node (graph, owned);

      node->unexplained = MAX ((gint64) node->unexplained - query->n_own_refs, 0);
    }
}

/* GC_NO_HEAP_NODE if no root leads to @address. */
static guint32
find_root (const GcHeapGraph *graph, gconstpointer address)
{
  g_autofree guint32 *retainers = gc_heap_graph_find_retainers (graph);
  guint32 node = gc_heap_graph_find (graph, address);

  while (node != GC_NO_HEAP_NODE && retainers[node] != node)
    node = retainers[node];
  return node;
}

static void
find_holders (GcHeapGraph *graph,
              const GcCaptureRequest *request,
              GcMemory **memory,
              GHashTable *exit_handlers)
{
  GcHolderQuery query = {
    .witness = request->witness,
    .exit_handlers = exit_handlers,
    .toplevels = gc_heap_graph_find (graph, g_atomic_pointer_get (&toolkit_root)),
    .root = request->path != NULL ? find_root (graph, request->path->target) : GC_NO_HEAP_NODE,
  };

  if (request->path != NULL && query.root == GC_NO_HEAP_NODE)
    return;
  query.memory = *memory = *memory ?: gc_memory_new ();
  gc_holders_find (graph, &query);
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

/* A thread that forks has the lock of @instances while it waits for a pause to end. */
static void
stop_world_and_lock (GcInstances *instances)
{
  for (gc_bridges_stop_world (); instances != NULL && !gc_instances_try_lock (instances);
       gc_bridges_stop_world ())
    {
      gc_world_resume ();
      gc_bridges_unlock ();
      gc_world_yield ();
    }
}

GcHeapGraph *
gc_capture_graph (const GcCaptureRequest *request)
{
  const GcCaptureRuntime *runtime = gc_capture_get_runtime ();
  const GcPathQuery *path = request->path;
  GcInstances *instances = request->instances ?: g_atomic_pointer_get (&widgets);
  g_autoptr (GHashTable) exit_handlers = g_hash_table_new (NULL, NULL);
  guint32 listing_node = GC_NO_HEAP_NODE;
  gpointer listing = NULL;
  GcMemory *memory = NULL;
  GPtrArray *watched;
  GcCopier *copier;
  GcHeapGraph *graph;

  if (runtime != NULL && request->with_holders)
    runtime->list_exit_handlers (exit_handlers);
  if (runtime != NULL)
    listing = runtime->list_objects ();
  stop_world_and_lock (instances);
  watched = gc_ref_watched ();

  copier = start_copier (request, runtime, watched);
  if (instances != NULL)
    reach_instances (copier, memory = gc_memory_new (), instances);
  if (listing != NULL)
    listing_node = gc_copier_reach (copier, listing, runtime->listing_kind);
  if (path != NULL && !path->may_be_gone)
    gc_copier_reach (copier, path->target, path->kind);
  graph = gc_copier_finish (copier);
  graph->listing = listing_node;

  if (path != NULL)
    discount_own_refs (graph, path);
  if (request->with_holders)
    find_holders (graph, request, &memory, exit_handlers);
  g_clear_pointer (&memory, gc_memory_free);

  /* Last, since it changes qdata, of which the search reads copies. */
  if (request->ids != NULL)
    *request->ids = gc_ids_assign (graph);
  if (instances != NULL && !request->stays_locked)
    gc_instances_unlock (instances);

  gc_world_resume ();
  g_ptr_array_unref (watched);
  if (!request->stays_locked)
    gc_bridges_unlock ();
  if (listing != NULL)
    runtime->release (listing);
  return graph;
}
