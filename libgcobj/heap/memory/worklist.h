/* Cells that wait to be scanned. Each thread works on a stack of its own, and the threads trade
 * segments through a shared list. The list also decides termination: the work is done when the
 * list is empty and no helper has joined. */
#pragma once

#include "heap/base/atomic.h"
#include "heap/base/lock.h"
#include "heap/memory/page.h"

#define GC_SEGMENT_SIZE 256

typedef struct _GcSegment GcSegment;

typedef struct
{
  GcLock lock;
  GcSegment *segments;
  guint n_joined; /* helpers that may have work of their own */
  guint n_hungry; /* threads that wait for a segment */
  gboolean is_open;

  /* Pages to scan for roots; each is handed out once. */
  GPtrArray *pages;
  guint next_page;
  guint n_pages;
} GcWorklist;

#define GC_WORKLIST_INIT                                                                           \
  {                                                                                                \
    .lock = GC_LOCK_INIT                                                                           \
  }

typedef struct
{
  GcWorklist *list;
  guint length;
  gpointer cells[2 * GC_SEGMENT_SIZE];
} GcStack;

/* Moves the older half to the list: in a depth-first walk, those cells lead to the most work. */
void gc_stack_share (GcStack *stack);
void gc_stack_publish (GcStack *stack);
gboolean gc_stack_steal (GcStack *stack);

static inline void
gc_stack_init (GcStack *stack, GcWorklist *list)
{
  stack->list = list;
  stack->length = 0;
}

static inline void
gc_stack_push (GcStack *stack, gpointer cell)
{
  if G_UNLIKELY (stack->length == G_N_ELEMENTS (stack->cells))
    gc_stack_share (stack);
  stack->cells[stack->length++] = cell;
}

/* NULL when the list has nothing either. */
static inline gpointer
gc_stack_pop (GcStack *stack)
{
  if G_UNLIKELY (stack->length == 0 && !gc_stack_steal (stack))
    return NULL;
  return stack->cells[--stack->length];
}

static inline gboolean
gc_worklist_has_segments (GcWorklist *list)
{
  return gc_atomic_load (&list->segments) != NULL;
}

static inline void
gc_stack_share_if_wanted (GcStack *stack)
{
  if (stack->length > 1 && gc_atomic_load (&stack->list->n_hungry) > 0 &&
      !gc_worklist_has_segments (stack->list))
    gc_stack_share (stack);
}

/* Takes @pages, or NULL, in place of the pages that have not been handed out. */
void gc_worklist_set_pages (GcWorklist *list, GPtrArray *pages);
GcPage *gc_worklist_next_page (GcWorklist *list);

gboolean gc_worklist_has_work (GcWorklist *list);
gboolean gc_worklist_is_done (GcWorklist *list);

/* Helpers can join only an open list. Closing fails unless the work is done. */
void gc_worklist_open (GcWorklist *list);
gboolean gc_worklist_try_close (GcWorklist *list);

/* For a helper. Joins if there is work, or with @wait, if some comes up soon. What the owner of the
 * list wrote before it published the work can be read after this, and until the helper quits. */
gboolean gc_worklist_join (GcWorklist *list, gboolean wait);
void gc_worklist_quit (GcWorklist *list);

/* For the heap's thread, when it has no work. Waits until there is some, or no helper has any, or
 * @other has; returns whether there is. */
gboolean gc_worklist_wait (GcWorklist *list, GcWorklist *other);
