/* peer.h for this library. */
#pragma once

#include <gcobj.h>

#include "bench.h"
#include "heap/collector.h"

#define PEER_HEADER GcObject parent_instance
#define PEER_FIELD GC_FIELD
#define PEER_OBJECT(Name, member)                                                                  \
  gc_object_class_add_field (klass, #member, GC_TYPE_OBJECT, G_STRUCT_OFFSET (Name, member))
#define PEER_STRING(Name, member)                                                                  \
  gc_object_class_add_field (klass, #member, G_TYPE_STRING, G_STRUCT_OFFSET (Name, member))

#define PEER_DEFINE_TYPE(Name, name, members)                                                      \
  typedef GcObjectClass Name##Class;                                                               \
  GType name##_get_type (void);                                                                    \
  GC_DEFINE_FINAL_TYPE (Name, name, GC_TYPE_OBJECT)                                                \
  static void name##_class_init (Name##Class *klass) { members; }                                  \
  static void name##_init (Name *self) {}                                                          \
  static inline Name *name##_new (void) { return gc_object_new (name##_get_type ()); }

#define peer_take(object, member, value) gc_take_field (object, &(object)->member, value)
#define peer_steal(object, member)                                                                 \
  ((object)->member != NULL ? g_object_ref ((object)->member) : NULL)
#define peer_set_string(object, member, text) gc_set_string_field (object, &(object)->member, text)
#define peer_unref g_object_unref
#define peer_watch bench_watch_heap
#define peer_unwatch bench_unwatch_heap

#define PEER_RUNS(workload, ...)                                                                   \
  {                                                                                                \
    workload "/gcobj", __VA_ARGS__                                                                 \
  }

static inline void
peer_start (void)
{
  if (bench_is_variant ("gcobj-serial"))
    {
      g_object_set (gc_heap_get_default (), "helper-threads", 0, NULL);
      gc_collector_set_incremental (FALSE);
    }
  bench_start ();
}

static inline void
peer_collect (void)
{
  gc_heap_collect (gc_heap_get_default (), GC_COLLECT_FULL);
}

static inline void
peer_finish (guint64 n_operations)
{
  peer_collect ();
  bench_stop (n_operations);
  bench_check (gc_heap_count_instances (gc_heap_get_default (), GC_TYPE_OBJECT) == 0);
}
