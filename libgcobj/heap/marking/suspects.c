#include "heap/marking/suspects.h"

#include "heap/base/hooks.h"
#include "heap/marking/marker.h"
#include "heap/memory/guest.h"
#include "heap/teardown/batch.h"

static guint8 survey_number;
static guint next_page, next_group;

static gboolean
has_owners (void)
{
  GcPage *page;

  for (guint i = 0; (page = gc_pages_get (i)) != NULL; i++)
    if (gc_atomic_load (&page->has_owners))
      return TRUE;
  return FALSE;
}

gboolean
gc_suspects_begin (void)
{
  gc_mark_state.survey = -1;
  if (gc_group_hooks == NULL || gc_group_hooks->has_candidates () ||
      !(gc_group_hooks->is_watching () || has_owners ()))
    return FALSE;

  /* A number that comes round again makes a false suspect, which its confirmation rescues. */
  survey_number = survey_number % G_MAXUINT8 + 1;
  gc_mark_state.survey = survey_number;
  next_page = next_group = 0;
  gc_group_hooks->begin_survey ();
  return TRUE;
}

void
gc_suspects_abandon (void)
{
  gc_mark_state.survey = -1;
  gc_group_hooks->end_marking (TRUE);
}

void
gc_batch_foreach_suspect (GcBatch *batch, GcBatchFunc func, gpointer user_data)
{
  for (guint i = 0; i < batch->entries->len; i++)
    {
      GcInstance *instance = batch->entries->pdata[i];

      if (instance->suspected_in != 0 && instance->suspected_in == survey_number)
        func (&instance->object, user_data);
    }
}

gboolean
gc_survey_next_owners (void (*func) (GObject *object, gpointer user_data), gpointer user_data)
{
  GcPage *page;

  /* No page is freed while marking, so the indices hold from one slice to the next. */
  while ((page = gc_pages_get (next_page)) != NULL &&
         (!gc_atomic_load (&page->has_owners) || next_group == page->n_groups))
    {
      next_page++;
      next_group = 0;
    }
  if (page == NULL)
    return FALSE;

  GC_FOREACH_BIT (rest, page->bits[next_group].old & ~page->bits[next_group].condemned)
    {
      GcInstance *instance = gc_cell_instance (gc_page_cell_at (page, next_group, rest));

      if (instance != NULL && gc_instance_has (instance, GC_FLAG_HAS_FOREIGN))
        func (&instance->object, user_data);
    }
  next_group++;
  return TRUE;
}

GcCell *
gc_survey_cell_of (GObject *object)
{
  GcCell *cell = gc_cell_of ((GcInstance *) object);
  GcBit bit = gc_bit_of (cell);

  /* What has been promoted since the start is marked but was never queued, so the groups would not
   * hear that it is alive. What the barrier has shaded is alive as well. */
  return gc_bit_test (bit, old) && !gc_bit_test (bit, condemned) && !gc_bit_test (bit, linked)
             ? cell
             : NULL;
}

void
gc_survey_suspect (GObject *object)
{
  gc_atomic_set (&((GcInstance *) object)->suspected_in, survey_number);
}

void
gc_note_weak_target (GObject *object)
{
  gc_instance_set ((GcInstance *) object, GC_FLAG_WEAK_TARGET);
}
