/* Lets one workload be compiled for each way to manage memory in C: this library (the default),
 * plain GObject (PEER_GOBJECT) and Boehm's collector (PEER_BOEHM).
 *
 * The workloads move references rather than copy them, which is the fastest correct use of plain
 * GObject: it then counts nothing but the one unref that frees an object.
 *
 *   PEER_HEADER, PEER_FIELD       the start of a struct, and its pointer members
 *   PEER_DEFINE_TYPE              defines name_new(), from a PEER_OBJECT or PEER_STRING a member
 *   peer_take (o, member, value)  stores the caller's reference, and drops the member's
 *   peer_steal (o, member)        takes the member's reference; the caller overwrites it soon
 *   peer_finish (n)               frees all garbage, and only then stops the clock
 *   PEER_RUNS (workload, ...)     the BenchRun of each variant of this peer
 */
#pragma once

#include "bench.h"

#if defined(PEER_BOEHM)
#include "peer-boehm.h"
#elif defined(PEER_GOBJECT)
#include "peer-gobject.h"
#else
#define PEER_GCOBJ
#include "peer-gcobj.h"
#endif

#ifdef PEER_GCOBJ
#define peer_main(argc, argv, runs, targets) bench_main (argc, argv, runs, targets)
#else
#define peer_main(argc, argv, runs, targets) ((void) targets, bench_main (argc, argv, runs, NULL))
#endif

/* The size of a workload, as the data of a run. */
#define ONCE GSIZE_TO_POINTER (1)
#define TENFOLD GSIZE_TO_POINTER (10)
