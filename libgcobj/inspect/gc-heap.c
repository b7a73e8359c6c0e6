#include "inspect/gc-heap-private.h"

#include "object/gc-object-private.h"
#include "groups/fork-gate.h"
#include "groups/scope.h"
#include "heap/collector-private.h"
#include "heap/walk.h"
#include "heap/base/world.h"
#include "idle/idle.h"
#include "inspect/inspect.h"

/**
 * GcHeap:
 *
 * The managed heap. There is one in a process: see gc_heap_get_default().
 *
 * Collections run on the heap's thread, in the idle time of its main context. Those are the
 * process's main thread and the default context, until gc_heap_attach() moves them.
 */

struct _GcHeap
{
  GObject parent_instance;
};

#define MAX_HELPER_THREADS 64

enum
{
  PROP_MAX_SIZE = 1,
  PROP_HELPER_THREADS,
  PROP_IDLE_SCHEDULING,
  N_PROPERTIES
};

static GParamSpec *properties[N_PROPERTIES];
static __thread gboolean is_making_default;

G_DEFINE_FINAL_TYPE (GcHeap, gc_heap, G_TYPE_OBJECT)

G_DEFINE_ENUM_TYPE (GcCollectKind,
                    gc_collect_kind,
                    G_DEFINE_ENUM_VALUE (GC_COLLECT_YOUNG, "young"),
                    G_DEFINE_ENUM_VALUE (GC_COLLECT_FULL, "full"),
                    G_DEFINE_ENUM_VALUE (GC_COLLECT_COMPACT, "compact"))

static void
gc_heap_set_property (GObject *object, guint id, const GValue *value, GParamSpec *pspec)
{
  switch (id)
    {
    case PROP_MAX_SIZE:
      gc_collector_set_max_size (MIN (g_value_get_uint64 (value), G_MAXSIZE));
      break;
    case PROP_HELPER_THREADS:
      gc_collector_set_n_helpers (g_value_get_uint (value));
      break;
    case PROP_IDLE_SCHEDULING:
      gc_idle_set_enabled (g_value_get_boolean (value));
      break;
    default:
      G_OBJECT_WARN_INVALID_PROPERTY_ID (object, id, pspec);
    }
}

static void
gc_heap_get_property (GObject *object, guint id, GValue *value, GParamSpec *pspec)
{
  switch (id)
    {
    case PROP_MAX_SIZE:
      g_value_set_uint64 (value, gc_collector_get_max_size ());
      break;
    case PROP_HELPER_THREADS:
      g_value_set_uint (value, gc_collector_get_n_helpers ());
      break;
    case PROP_IDLE_SCHEDULING:
      g_value_set_boolean (value, gc_idle_get_enabled ());
      break;
    default:
      gc_heap_get_statistic (id, value);
    }
}

/* Bindings can call g_object_new() on any type. */
static GObject *
gc_heap_constructor (GType type, guint n_params, GObjectConstructParam *params)
{
  if (!is_making_default)
    return g_object_ref (G_OBJECT (gc_heap_get_default ()));
  return G_OBJECT_CLASS (gc_heap_parent_class)->constructor (type, n_params, params);
}

static void
gc_heap_class_init (GcHeapClass *klass)
{
  GObjectClass *object_class = G_OBJECT_CLASS (klass);
  const GParamFlags flags = G_PARAM_READWRITE | G_PARAM_STATIC_STRINGS;

  object_class->constructor = gc_heap_constructor;
  object_class->set_property = gc_heap_set_property;
  object_class->get_property = gc_heap_get_property;

  /**
   * GcHeap:max-size:
   *
   * The most bytes that the heap's pages may take, or 0 for no limit.
   *
   * An allocation that would pass it collects and tries again, and then ends the program with a
   * message. Where garbage cannot be freed, on another thread or under gc_heap_inhibit(), the heap
   * may grow to twice this size first.
   */
  properties[PROP_MAX_SIZE] =
      g_param_spec_uint64 ("max-size", NULL, NULL, 0, G_MAXUINT64, 0, flags);

  /**
   * GcHeap:helper-threads:
   *
   * How many threads may help to mark, scavenge and sweep. They start when they are first needed.
   * With 0 the heap's thread does all of it.
   *
   * It starts out as one less than the processors that the program may use, and at most 7.
   */
  properties[PROP_HELPER_THREADS] =
      g_param_spec_uint ("helper-threads", NULL, NULL, 0, MAX_HELPER_THREADS, 0, flags);

  /**
   * GcHeap:idle-scheduling:
   *
   * Whether the main loop's idle time is used. Without it only allocation and explicit calls
   * collect, as in a program that has no main loop.
   */
  properties[PROP_IDLE_SCHEDULING] =
      g_param_spec_boolean ("idle-scheduling", NULL, NULL, TRUE, flags);

  g_object_class_install_properties (object_class, N_PROPERTIES, properties);
  gc_heap_class_add_statistics (object_class);
}

static void
gc_heap_init (GcHeap *self)
{
  gc_init ();
}

/**
 * gc_heap_get_default:
 *
 * Gets the process's heap. Works on any thread.
 *
 * Returns: (transfer none): the heap
 */
GcHeap *
gc_heap_get_default (void)
{
  static GcHeap *heap;

  if (g_once_init_enter (&heap))
    {
      GcHeap *first;

      is_making_default = TRUE;
      first = g_object_new (GC_TYPE_HEAP, NULL);
      is_making_default = FALSE;
      gc_heap_start_announcing (first);
      g_once_init_leave (&heap, first);
    }
  return heap;
}

gboolean
gc_heap_check_caller (const char *caller)
{
  if (!gc_world_is_heap_thread ())
    g_critical ("%s: called on a thread that is not the heap's; see gc_heap_attach()", caller);
  else if (gc_collector_is_busy ())
    g_critical ("%s: called from a tracer, while the collector is at work", caller);
  else
    return TRUE;
  return FALSE;
}

/**
 * gc_heap_collect:
 * @heap: the heap
 * @kind: how much to collect
 *
 * Collects now, and returns once the garbage is finalized. Under gc_heap_inhibit() its teardown
 * waits. Call it on the heap's thread; it waits for the threads that are in gc_heap_enter().
 *
 * A full collection goes on for as long as its teardown lets go of more objects.
 */
void
gc_heap_collect (GcHeap *heap, GcCollectKind kind)
{
  g_return_if_fail (GC_IS_HEAP (heap));
  g_return_if_fail ((guint) kind <= GC_COLLECT_COMPACT);

  if (!gc_heap_check_caller (G_STRFUNC))
    return;

  gc_fork_gate_enter ();
  if (kind == GC_COLLECT_YOUNG)
    gc_collector_collect_young ();
  else
    {
      gc_scope_begin_shortcut ();
      gc_collector_collect_full (kind == GC_COLLECT_COMPACT);
      if (gc_scope_end_shortcut ())
        gc_collector_collect_full (kind == GC_COLLECT_COMPACT);
    }
  gc_fork_gate_leave ();
}

/**
 * gc_heap_count_instances:
 * @heap: the heap
 * @type: a `GcObject` type, or an interface
 *
 * Counts residents and guests, garbage that has not been collected yet included. It takes time in
 * proportion to their number. Call it on the heap's thread.
 *
 * Returns: the instances of @type and its subtypes that have not been reclaimed
 */
gsize
gc_heap_count_instances (GcHeap *heap, GType type)
{
  gsize count;

  g_return_val_if_fail (GC_IS_HEAP (heap), 0);

  if (!G_TYPE_IS_INTERFACE (type) && !g_type_is_a (type, GC_TYPE_OBJECT))
    {
      g_critical (
          "%s: %s does not derive from GcObject; gc_heap_take_census() counts other objects",
          G_STRFUNC, type != G_TYPE_INVALID ? g_type_name (type) : "an invalid type");
      return 0;
    }

  if (!gc_heap_check_caller (G_STRFUNC))
    return 0;

  gc_world_stop ();
  count = gc_walk_count_instances (type);
  gc_world_resume ();
  return count;
}

static void
return_to_default_context (void)
{
  gc_idle_attach (NULL);
}

/**
 * gc_heap_attach:
 * @heap: the heap
 * @context: (nullable): the context that the calling thread runs, or %NULL for the default one
 *
 * Makes the calling thread the heap's thread, and collects in the idle time of @context.
 *
 * The former thread must not be using the library at that moment. The heap keeps no reference to
 * @context, and goes back to the default one if it goes away. If the thread ends, the heap goes
 * back to the main thread as well.
 */
void
gc_heap_attach (GcHeap *heap, GMainContext *context)
{
  g_return_if_fail (GC_IS_HEAP (heap));

  gc_world_adopt (return_to_default_context);
  gc_inspect_attach (context);
  gc_idle_attach (context);
}

/**
 * gc_heap_enter:
 * @heap: the heap
 *
 * Lets a thread other than the heap's follow managed fields through borrowed pointers, until
 * gc_heap_leave(). Calls nest. On the heap's thread they have no effect.
 *
 * The collector cannot pause while a thread is entered, so stay briefly, and do not wait there for
 * the heap's thread.
 */
void
gc_heap_enter (GcHeap *heap)
{
  g_return_if_fail (GC_IS_HEAP (heap));

  gc_world_enter ();
}

/**
 * gc_heap_leave:
 * @heap: the heap
 *
 * Ends a gc_heap_enter(). Of the objects that it has read, the thread may go on using those that it
 * has taken a reference to.
 */
void
gc_heap_leave (GcHeap *heap)
{
  g_return_if_fail (GC_IS_HEAP (heap));

  if (gc_thread.entered == 0)
    g_critical ("%s: this thread has not called gc_heap_enter()", G_STRFUNC);
  else
    gc_world_leave ();
}

/**
 * gc_heap_inhibit:
 * @heap: the heap
 *
 * Keeps the collector from running any `dispose`, `finalize` or tracer until gc_heap_uninhibit(),
 * say while a mutex is held that one of them takes. Garbage that needs none is still freed. Calls
 * nest, and work on any thread.
 */
void
gc_heap_inhibit (GcHeap *heap)
{
  g_return_if_fail (GC_IS_HEAP (heap));

  gc_collector_inhibit ();
}

/**
 * gc_heap_uninhibit:
 * @heap: the heap
 *
 * Ends a gc_heap_inhibit(). What has been put off runs later, not from this call.
 */
void
gc_heap_uninhibit (GcHeap *heap)
{
  g_return_if_fail (GC_IS_HEAP (heap));

  if (!gc_collector_uninhibit ())
    g_critical ("%s: no gc_heap_inhibit() is in force", G_STRFUNC);
}

/**
 * gc_heap_notify_idle:
 * @heap: the heap
 * @deadline: when to return, on the clock of g_get_monotonic_time()
 *
 * Gives the collector idle time, for a toolkit or a loop that is not GLib's. It does the work that
 * is due and fits, which may run `dispose` and `finalize`. Call it on the heap's thread.
 *
 * Returns: whether work is left that another call could go on with
 */
gboolean
gc_heap_notify_idle (GcHeap *heap, gint64 deadline)
{
  g_return_val_if_fail (GC_IS_HEAP (heap), FALSE);

  return gc_heap_check_caller (G_STRFUNC) && gc_idle_run (deadline);
}
