/* peer.h for Boehm's collector. */
#pragma once

#define GC_THREADS
#include <gc.h>

#include "bench.h"

#define PEER_HEADER char no_header[0]
#define PEER_FIELD(type, member) type member
#define PEER_DEFINE_TYPE(Name, name, members)                                                      \
  static inline Name *name##_new (void) { return GC_NEW (Name); }

#define peer_take(object, member, value) ((object)->member = (value))
#define peer_steal(object, member) ((object)->member)
#define peer_set_string(object, member, text) ((object)->member = GC_STRDUP (text))
#define peer_unref(object) ((void) (object))
#define peer_watch() ((void) 0)
#define peer_unwatch() ((void) 0)
#define peer_collect GC_gcollect

#define PEER_RUNS(workload, ...)                                                                   \
  { workload "/boehm", __VA_ARGS__ }, { workload "/boehm-parallel", __VA_ARGS__ }

static inline void
peer_start (void)
{
  GC_INIT ();
  if (bench_is_variant ("boehm-incremental"))
    {
      GC_enable_incremental ();
      bench_check (GC_is_incremental_mode ());
    }

  /* By default its markers start only with the program's second thread. */
  if (bench_is_variant ("boehm-parallel"))
    GC_start_mark_threads ();
  bench_start ();
}

static inline void
peer_finish (guint64 n_operations)
{
  peer_collect ();
  bench_stop (n_operations);
}
