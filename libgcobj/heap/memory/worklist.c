#include "heap/memory/worklist.h"

#include <sched.h>
#include <string.h>

#include "heap/base/helpers.h"

/* How long a helper waits for a share of a pause's work before it goes back to sleep: a long chain
 * has none to give. */
#define HELPER_PATIENCE_US 2000
#define N_SPINS_BEFORE_YIELDING 256

struct _GcSegment
{
  GcSegment *next;
  guint length;
  gpointer cells[];
};

static void
publish_bottom (GcStack *stack, guint length)
{
  GcWorklist *list = stack->list;
  GcSegment *segment = g_malloc (sizeof (GcSegment) + length * sizeof (gpointer));

  segment->length = length;
  memcpy (segment->cells, stack->cells, length * sizeof (gpointer));
  stack->length -= length;
  memmove (stack->cells, stack->cells + length, stack->length * sizeof (gpointer));

  gc_lock (&list->lock);
  segment->next = list->segments;
  gc_atomic_set (&list->segments, segment);
  gc_unlock (&list->lock);
}

void
gc_stack_share (GcStack *stack)
{
  publish_bottom (stack, stack->length / 2);
}

void
gc_stack_publish (GcStack *stack)
{
  while (stack->length > 0)
    publish_bottom (stack, MIN (stack->length, GC_SEGMENT_SIZE));
}

gboolean
gc_stack_steal (GcStack *stack)
{
  GcWorklist *list = stack->list;
  GcSegment *segment;

  if (!gc_worklist_has_segments (list))
    return FALSE;

  gc_lock (&list->lock);
  segment = list->segments;
  if (segment != NULL)
    gc_atomic_set (&list->segments, segment->next);
  gc_unlock (&list->lock);
  if (segment == NULL)
    return FALSE;

  stack->length = segment->length;
  memcpy (stack->cells, segment->cells, segment->length * sizeof (gpointer));
  g_free (segment);
  return TRUE;
}

void
gc_worklist_set_pages (GcWorklist *list, GPtrArray *pages)
{
  gc_lock (&list->lock);
  g_clear_pointer (&list->pages, g_ptr_array_unref);
  list->pages = pages;
  list->next_page = 0;
  gc_atomic_set (&list->n_pages, pages != NULL ? pages->len : 0);
  gc_unlock (&list->lock);
}

GcPage *
gc_worklist_next_page (GcWorklist *list)
{
  GcPage *page = NULL;

  gc_lock (&list->lock);
  if (list->n_pages > 0)
    {
      page = list->pages->pdata[list->next_page++];
      gc_atomic_set (&list->n_pages, list->n_pages - 1);
    }
  gc_unlock (&list->lock);
  return page;
}

gboolean
gc_worklist_has_work (GcWorklist *list)
{
  return gc_worklist_has_segments (list) || gc_atomic_load (&list->n_pages) > 0;
}

static gboolean
is_done_locked (GcWorklist *list)
{
  return list->n_joined == 0 && !gc_worklist_has_work (list);
}

gboolean
gc_worklist_is_done (GcWorklist *list)
{
  gboolean is_done;

  gc_lock (&list->lock);
  is_done = is_done_locked (list);
  gc_unlock (&list->lock);
  return is_done;
}

void
gc_worklist_open (GcWorklist *list)
{
  gc_lock (&list->lock);
  gc_atomic_set (&list->is_open, TRUE);
  gc_unlock (&list->lock);
}

gboolean
gc_worklist_try_close (GcWorklist *list)
{
  gboolean is_done;

  gc_lock (&list->lock);
  is_done = is_done_locked (list);
  if (is_done)
    gc_atomic_set (&list->is_open, FALSE);
  gc_unlock (&list->lock);
  return is_done;
}

static void
relax (guint n_spins)
{
  if (n_spins >= N_SPINS_BEFORE_YIELDING)
    sched_yield ();
#if defined(__x86_64__) || defined(__i386__)
  else
    __builtin_ia32_pause ();
#endif
}

static gboolean
try_join (GcWorklist *list)
{
  gboolean joined;

  if (!gc_worklist_has_work (list))
    return FALSE;

  gc_lock (&list->lock);
  joined = list->is_open && gc_worklist_has_work (list);
  if (joined)
    gc_atomic_set (&list->n_joined, list->n_joined + 1);
  gc_unlock (&list->lock);
  return joined;
}

gboolean
gc_worklist_join (GcWorklist *list, gboolean wait)
{
  gint64 deadline = g_get_monotonic_time () + HELPER_PATIENCE_US;
  gboolean joined = FALSE;

  gc_atomic_add (&list->n_hungry, 1);
  for (guint n_spins = 0; gc_atomic_load (&list->is_open) && !gc_helpers_should_yield (); n_spins++)
    {
      joined = try_join (list);
      if (joined || !wait ||
          (n_spins >= N_SPINS_BEFORE_YIELDING && g_get_monotonic_time () > deadline))
        break;
      relax (n_spins);
    }
  gc_atomic_sub (&list->n_hungry, 1);
  return joined;
}

void
gc_worklist_quit (GcWorklist *list)
{
  gc_lock (&list->lock);
  gc_atomic_set (&list->n_joined, list->n_joined - 1);
  gc_unlock (&list->lock);
}

gboolean
gc_worklist_wait (GcWorklist *list, GcWorklist *other)
{
  gc_atomic_add (&list->n_hungry, 1);
  for (guint n_spins = 0; gc_atomic_load (&list->n_joined) > 0 && !gc_worklist_has_work (list) &&
                          (other == NULL || !gc_worklist_has_work (other));
       n_spins++)
    relax (n_spins);
  gc_atomic_sub (&list->n_hungry, 1);

  /* In this order: a helper publishes to @other before it quits. */
  return !gc_worklist_is_done (list) || (other != NULL && gc_worklist_has_work (other));
}
