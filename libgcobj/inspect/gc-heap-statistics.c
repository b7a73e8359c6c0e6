#include "inspect/gc-heap-private.h"

#include "heap/walk.h"
#include "inspect/announcer.h"
#include "inspect/inspect.h"

enum
{
  PROP_INSTANCE_SPACE_SIZE = GC_HEAP_FIRST_STATISTIC,
  PROP_DATA_SPACE_SIZE,
  PROP_STORE_SPACE_SIZE,
  PROP_LARGE_SPACE_SIZE,
  PROP_YOUNG_COLLECTIONS,
  PROP_FULL_COLLECTIONS,
  PROP_COLLECTION_TIME,
  PROP_IDLE_SHARE,
  PROP_PAUSE_MEDIAN,
  PROP_PAUSE_P99,
  PROP_PAUSE_MAX,
};

static GcHeap *announcing_heap;
static guint collected_signal;

void
gc_heap_get_statistic (guint id, GValue *value)
{
  GcSummary summary = gc_inspect_summarize ();

  switch (id)
    {
    case PROP_INSTANCE_SPACE_SIZE:
      g_value_set_uint64 (value, gc_space_size (GC_SPACE_INSTANCES));
      break;
    case PROP_DATA_SPACE_SIZE:
      g_value_set_uint64 (value, gc_space_size (GC_SPACE_DATA));
      break;
    case PROP_STORE_SPACE_SIZE:
      g_value_set_uint64 (value, gc_space_size (GC_SPACE_STORES));
      break;
    case PROP_LARGE_SPACE_SIZE:
      g_value_set_uint64 (value, gc_space_size (GC_SPACE_LARGE));
      break;
    case PROP_YOUNG_COLLECTIONS:
      g_value_set_uint64 (value, summary.n_young_collections);
      break;
    case PROP_FULL_COLLECTIONS:
      g_value_set_uint64 (value, summary.n_full_collections);
      break;
    case PROP_COLLECTION_TIME:
      g_value_set_double (value, summary.work_ms);
      break;
    case PROP_IDLE_SHARE:
      g_value_set_double (value, summary.idle_share);
      break;
    case PROP_PAUSE_MEDIAN:
      g_value_set_double (value, summary.median_pause_ms);
      break;
    case PROP_PAUSE_P99:
      g_value_set_double (value, summary.p99_pause_ms);
      break;
    case PROP_PAUSE_MAX:
      g_value_set_double (value, summary.longest_pause_ms);
      break;
    default:
      g_assert_not_reached ();
    }
}

static void
add_count (GObjectClass *klass, guint id, const char *name)
{
  g_object_class_install_property (klass, id,
                                   g_param_spec_uint64 (name, NULL, NULL, 0, G_MAXUINT64, 0,
                                                        G_PARAM_READABLE | G_PARAM_STATIC_STRINGS));
}

static void
add_figure (GObjectClass *klass, guint id, const char *name, double maximum)
{
  g_object_class_install_property (klass, id,
                                   g_param_spec_double (name, NULL, NULL, 0, maximum, 0,
                                                        G_PARAM_READABLE | G_PARAM_STATIC_STRINGS));
}

void
gc_heap_class_add_statistics (GObjectClass *klass)
{
  /**
   * GcHeap:instance-space-size:
   *
   * The bytes in the pages that hold residents, and the cells of guests.
   */
  add_count (klass, PROP_INSTANCE_SPACE_SIZE, "instance-space-size");

  /**
   * GcHeap:data-space-size:
   *
   * The bytes in the pages that hold managed strings.
   */
  add_count (klass, PROP_DATA_SPACE_SIZE, "data-space-size");

  /**
   * GcHeap:store-space-size:
   *
   * The bytes in the pages that hold the backing stores of collections.
   */
  add_count (klass, PROP_STORE_SPACE_SIZE, "store-space-size");

  /**
   * GcHeap:large-space-size:
   *
   * The bytes mapped for whatever is too large for a page.
   */
  add_count (klass, PROP_LARGE_SPACE_SIZE, "large-space-size");

  /**
   * GcHeap:young-collections:
   *
   * The number of young collections so far.
   */
  add_count (klass, PROP_YOUNG_COLLECTIONS, "young-collections");

  /**
   * GcHeap:full-collections:
   *
   * The number of full collections so far. One gc_heap_collect() may take several.
   */
  add_count (klass, PROP_FULL_COLLECTIONS, "full-collections");

  /**
   * GcHeap:collection-time:
   *
   * The milliseconds that the heap's thread has spent on the collector's work, teardown included.
   */
  add_figure (klass, PROP_COLLECTION_TIME, "collection-time", G_MAXDOUBLE);

  /**
   * GcHeap:idle-share:
   *
   * The part of [property@GcObj.Heap:collection-time] that was idle time, from 0 to 1.
   */
  add_figure (klass, PROP_IDLE_SHARE, "idle-share", 1);

  /**
   * GcHeap:pause-median:
   *
   * The median of the milliseconds for which the collector has worked on the heap's thread without
   * a break, in idle time or not. It is rounded up, by at most 1/32.
   */
  add_figure (klass, PROP_PAUSE_MEDIAN, "pause-median", G_MAXDOUBLE);

  /**
   * GcHeap:pause-p99:
   *
   * Like [property@GcObj.Heap:pause-median], for the 99th percentile.
   */
  add_figure (klass, PROP_PAUSE_P99, "pause-p99", G_MAXDOUBLE);

  /**
   * GcHeap:pause-max:
   *
   * The longest of the pauses that [property@GcObj.Heap:pause-median] describes, in milliseconds.
   */
  add_figure (klass, PROP_PAUSE_MAX, "pause-max", G_MAXDOUBLE);

  /**
   * GcHeap::collected:
   * @heap: the heap
   * @kind: %GC_COLLECT_YOUNG or %GC_COLLECT_FULL
   *
   * Emitted once after each collection, on the heap's thread. The statistics do not notify: read
   * them here.
   *
   * It waits for a place where a `dispose` could run: the main loop, the end of gc_heap_collect(),
   * or with no loop running, the allocation of an object. The collection's garbage may still be
   * waiting for its teardown.
   */
  collected_signal = g_signal_new ("collected", G_TYPE_FROM_CLASS (klass), G_SIGNAL_RUN_LAST, 0,
                                   NULL, NULL, NULL, G_TYPE_NONE, 1, GC_TYPE_COLLECT_KIND);
}

static gboolean
has_handler (void)
{
  return g_signal_has_handler_pending (announcing_heap, collected_signal, 0, TRUE);
}

static void
emit_collected (gboolean was_full)
{
  g_signal_emit (announcing_heap, collected_signal, 0,
                 was_full ? GC_COLLECT_FULL : GC_COLLECT_YOUNG);
}

void
gc_heap_start_announcing (GcHeap *heap)
{
  static const GcAudience audience = { has_handler, emit_collected };

  announcing_heap = heap;
  gc_announcer_start (&audience);
}
