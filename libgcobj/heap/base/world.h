/* Which thread is the heap's, and how it keeps the other threads out during a pause. */
#pragma once

#include <glib.h>

#include "heap/base/export.h"

/* What the heap keeps for a thread other than its own. It is never freed: when the thread ends, the
 * next one takes it over. */
typedef struct _GcWorker GcWorker;

struct _GcWorker
{
  gboolean is_entered;
  gboolean is_waiting; /* for the end of a pause */
  gboolean is_taken;
  GcWorker *next;
  struct _GcWorkerBuffers *buffers; /* memory/worker-buffers.h */
};

typedef struct
{
  guint8 is_heap_thread; /* also written by the thread that takes the heap over */
  guint entered;         /* depth of gc_world_enter() */
  gboolean counted;      /* whether a pause has to wait for this thread */
  gboolean examined;     /* whether is_main is known */
  gboolean is_main;
  GcWorker *worker;
  gpointer chain_frame; /* the innermost dispose or finalize; see object/lifecycle.c */
} GcThread;

extern __thread GcThread gc_thread __attribute__ ((tls_model ("initial-exec")));

/* May say no on the main thread until gc_world_is_heap_thread() has run there once. */
static inline gboolean
gc_world_is_heap_thread_fast (void)
{
  return __atomic_load_n (&gc_thread.is_heap_thread, __ATOMIC_RELAXED);
}

GC_PRIVATE_EXPORT gboolean gc_world_is_heap_thread (void);

/* Makes the calling thread the heap's. When it exits, the heap falls back to the main thread and
 * @on_exit runs. */
void gc_world_adopt (void (*on_exit) (void));

/* The calling thread's record, and the first of all. */
GcWorker *gc_world_get_worker (void);
GcWorker *gc_world_list_workers (void);

void gc_world_enter_slow (void);
void gc_world_leave_slow (void);

/* No pause begins between these two on another thread. They nest, and cost the heap's thread
 * next to nothing. Code between them must not call out to user code, g_object_ref() included. */
static inline void
gc_world_enter (void)
{
  if G_UNLIKELY (gc_thread.entered++ == 0 && !gc_world_is_heap_thread_fast ())
    gc_world_enter_slow ();
}

static inline void
gc_world_leave (void)
{
  if G_UNLIKELY (--gc_thread.entered == 0 && gc_thread.counted)
    gc_world_leave_slow ();
}

/* Heap's thread. Waits briefly for the entered threads to leave, and gives up if they do not:
 * one of them may be waiting for something that the caller holds. Stops nest. */
GC_PRIVATE_EXPORT gboolean gc_world_try_stop (void);

/* The same, retrying until it succeeds. */
GC_PRIVATE_EXPORT void gc_world_stop (void);
GC_PRIVATE_EXPORT void gc_world_resume (void);
gboolean gc_world_is_stopped (void);

/* For a caller that insists: lets other threads run, and has the next attempt wait for them. */
void gc_world_yield (void);

/* Has @func called, once, when next a thread other than the heap's leaves: it may have made
 * garbage, which nothing else would tell a sleeping main loop. */
void gc_world_report_activity (void (*func) (void));

void gc_world_before_fork (void);
void gc_world_after_fork (gboolean in_child);
