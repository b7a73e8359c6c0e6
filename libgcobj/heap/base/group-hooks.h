/* How object groups take part in a full collection. The heap knows nothing else about them.
 *
 * The survey is only a hint (invariant HINT): it makes the heap pass over an object's count, so
 * that the object can end up in a teardown batch. Nothing in a batch is touched before its
 * confirmation, and there every object with a reference beyond the hold is rescued unless the
 * groups vouch for it from a fresh trace.
 */
#pragma once

#include <glib-object.h>

/* The place of a resident or a guest in the heap. One from gc_survey_cell_of() stays valid until
 * end_marking(), even if its object is freed. */
typedef struct _GcCell GcCell;

/* The garbage of one or more collections, on its way through teardown. */
typedef struct _GcBatch GcBatch;

/* All run on the heap's thread. */
typedef struct
{
  /* Whether anything is watched. */
  gboolean (*is_watching) (void);

  /* Any thread, outside the world: an instance of a class with a trace vfunc is being made. */
  void (*watch) (GObject *object);

  /* Bracket each pause in which survey() or confirm() runs: the place for an interpreter's lock,
   * and for dropping temporary references. They run outside the pause. */
  void (*lock) (void);
  void (*unlock) (void);

  /* Bracket teardown, which must not run with an interpreter's lock that the caller has. */
  guint (*step_aside) (void);
  void (*step_back) (guint token);

  /* Outside any pause, before lock() and survey(), which follow only once it returns TRUE. */
  gboolean (*probe) (gint64 deadline);

  /* Called when a full collection starts, unless has_candidates(). The rest of this block is called
   * only after it, with the world stopped. */
  void (*begin_survey) (void);
  /* Returns TRUE once the graph is complete and its roots are queued for propagate(). */
  gboolean (*survey) (gint64 deadline);
  /* The marker has found a suspect alive. May come more than once for a cell. */
  void (*reached) (GcCell *cell);
  /* Marks through the graph, with gc_survey_shade(). Returns TRUE when its queue is empty. Runs no
   * tracer. */
  gboolean (*propagate) (gint64 deadline);
  /* What is still unmarked are the candidates, unless the survey was @abandoned. Should be quick.
   */
  void (*end_marking) (gboolean abandoned);

  /* Whether confirm() has something to confirm, or the survey something to free. */
  gboolean (*has_candidates) (void);
  /* World stopped. Confirms the candidates along with @batch, which may be empty; must call
   * gc_batch_settle(). Returns the state for the next three, or NULL. Batches nest when user code
   * collects. */
  gpointer (*confirm) (GcBatch *batch);
  /* Outside any pause; may run user code; called until they return TRUE. cut() comes right after
   * the confirmation and before the batch is disposed, disposed() after the turn of each vouched
   * object that is still in it, release() between its disposal and finalization.
   */
  gboolean (*cut) (gpointer confirmation, gint64 deadline);
  gboolean (*disposed) (gpointer confirmation, GObject *object, gint64 deadline);
  gboolean (*release) (gpointer confirmation, gint64 deadline);

  /* The references to a vouched object, beside its hold, that dead nodes and pins still own. */
  guint (*count_dead_refs) (gpointer confirmation, GObject *object);

  /* World stopped, at the confirmation: an object that gc_note_weak_target() was told of is dead.
   */
  void (*clear_weak) (GObject *object);
} GcGroupHooks;

void gc_set_group_hooks (const GcGroupHooks *hooks);

/* Any thread, for a resident or guest that the caller keeps alive. */
void gc_note_weak_target (GObject *object);

/* During survey() */

/* Calls @func for some more of the objects that have a foreign object in a field,
 * and returns FALSE when there are none left. heap/walk.h says what @func may do with them. */
gboolean gc_survey_next_owners (void (*func) (GObject *object, gpointer user_data),
                                gpointer user_data);

/* NULL if @object is alive whatever the survey finds: made since the collection began, or dying. */
GcCell *gc_survey_cell_of (GObject *object);

/* From here on the marker does not take @object's count for a root, and reports when it reaches it.
 * If the graph does not explain that count, the groups must shade the cell. */
void gc_survey_suspect (GObject *object);

/* During survey() or propagate(): keeps a cell alive, and all that it reaches. */
void gc_survey_shade (GcCell *cell);

/* During confirm() */

typedef void (*GcBatchFunc) (GObject *object, gpointer user_data);

void gc_batch_foreach_suspect (GcBatch *batch, GcBatchFunc func, gpointer user_data);
gboolean gc_batch_contains (GcBatch *batch, GObject *object);

/* A fresh trace explains every reference to @object. Comes before gc_batch_settle(). Unless it is
 * rescued, the object gets a hold if it has none, stays allocated until release() has ended, and is
 * disposed in its turn if it has no more references than count_dead_refs() says. If any outlast
 * release(), the heap gives up the hold, and the last unref does not run its dispose again. */
void gc_batch_vouch (GcBatch *batch, GObject *object);

/* Rescues what is referenced and not vouched for, and what has been stored since it was condemned.
 * Rescue spreads along managed fields. @rescued hears of each vouched object that it takes out of
 * the batch, from here or from gc_batch_rescue(); it must only queue it. */
void gc_batch_settle (GcBatch *batch, GcBatchFunc rescued, gpointer user_data);
void gc_batch_rescue (GcBatch *batch, GObject *object);

/* Tells the disposal order, and later rescues, of a counted edge. An end is a vouched object of the
 * batch, or else any pointer that stands for a node of the graph, which is never followed. */
void gc_batch_add_edge (GcBatch *batch, gpointer from, gpointer to);
