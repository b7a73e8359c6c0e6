/* Carries the news of each collection from where it ends, which may be a pause or a setter, to the
 * next place where user code may run. */
#pragma once

#include "heap/base/events.h"

typedef struct
{
  /* Whether anybody listens. Runs no user code. */
  gboolean (*is_wanted) (void);
  /* Once for each collection, in order, on the heap's thread. */
  void (*announce) (gboolean was_full);
} GcAudience;

/* Any thread, once. */
void gc_announcer_start (const GcAudience *audience);

/* Heap's thread: for each event, and at each of the collector's safe points. */
void gc_announcer_note (const GcEvent *event);
void gc_announcer_deliver (void);

/* Makes @context deliver the news, while it is the heap's. */
void gc_announcer_attach (GMainContext *context);
