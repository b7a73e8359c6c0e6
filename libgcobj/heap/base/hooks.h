/* The only ways from the heap to the layers above it, beside its events: object groups, the main
 * loop and the verifier. */
#pragma once

#include "heap/base/atomic.h"
#include "heap/base/group-hooks.h"

/* NULL until object groups set them. */
extern const GcGroupHooks *gc_group_hooks GC_HIDDEN;

/* What the collector knows of the main loop. */
typedef struct
{
  /* Any thread, helpers too, and with heap locks held: there is new work for idle time. */
  void (*wake) (void);
  /* Any thread: another thread has used the heap, and may have made garbage. */
  void (*note_activity) (void);
  /* Whether a running loop will take care of teardown. */
  gboolean (*is_running) (void);
} GcLoopHooks;

/* Any thread. Without hooks there is no loop. */
void gc_hooks_set_loop (const GcLoopHooks *hooks);
void gc_hooks_wake_loop (void);
void gc_hooks_note_activity (void);
gboolean gc_hooks_loop_is_running (void);

/* Where the verifier looks at the heap, with the world stopped. */
typedef enum
{
  GC_CHECKPOINT_BEFORE, /* any collection */
  GC_CHECKPOINT_SCAVENGED,
  GC_CHECKPOINT_MARKED, /* and condemned, but not yet swept */
} GcCheckpoint;

void gc_hooks_set_verifier (void (*func) (GcCheckpoint checkpoint));
void gc_hooks_verify (GcCheckpoint checkpoint);
