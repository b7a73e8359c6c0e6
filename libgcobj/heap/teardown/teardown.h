/* Teardown: disposing and finalizing the garbage that somebody could observe. Heap's thread. */
#pragma once

#include "heap/memory/guest.h"

/* In a pause. Keeps a dead object until its teardown. */
void gc_teardown_condemn (GcCell *cell, GcInstance *instance);

/* In a pause. Takes over a reference, and drops it when user code may run. */
void gc_teardown_release_later (GObject *object);

/* Any entered thread. A condemned object is being stored in a field of @owner. */
void gc_teardown_note_store (const GcInstance *owner, GcInstance *value);

/* Whether a step would find work. A batch whose user code is on the stack is not counted. */
gboolean gc_teardown_is_pending (void);
gboolean gc_teardown_is_running (void);
gsize gc_teardown_backlog (void);

/* Runs user code, and asks @may_go_on before each stage. Returns FALSE if it could do nothing,
 * because a pause had to be put off. */
gboolean gc_teardown_step (gint64 deadline, gboolean (*may_go_on) (void));

typedef struct
{
  guint64 n_released; /* disposals and dropped references, which may leave more garbage */
  guint64 n_finalized;
} GcTeardownCounts;

GcTeardownCounts gc_teardown_get_counts (void);

/* Each reference that waits to be dropped. It is in its object's count, and makes no root. */
void gc_teardown_foreach_release (GFunc func, gpointer user_data);
