#include "idle/debt.h"

#define BYTES_OWED_PER_BYTE 4
#define TOLERATED_DEBT ((gint64) 8 * 1024 * 1024)

/* Of the debt beyond that, so slices grow for as long as they do not catch up. */
#define BYTES_PER_MICROSECOND 2048

/* Idle time can cope with one burst, such as a large page that replaces another. So a slice is at
 * most this share of the time that the growth has lasted, and there is none once it has ended. */
#define SHARE_OF_GROWING_TIME 16
#define END_OF_GROWTH (100 * G_TIME_SPAN_MILLISECOND)

void
gc_debt_note_start (GcDebt *debt)
{
  debt->runs_while_marking = debt->teardown_fell_behind;
  debt->teardown_fell_behind = FALSE;
}

void
gc_debt_note_finish (GcDebt *debt)
{
  debt->runs_while_marking = FALSE;
}

static gint64
measure_growing_time (GcDebt *debt, gboolean has_grown, gint64 now)
{
  if (has_grown)
    {
      debt->growing_since = debt->growing_since ?: now;
      debt->grown_at = now;
    }
  else if (now - debt->grown_at > END_OF_GROWTH)
    debt->growing_since = 0;

  return debt->growing_since != 0 ? debt->grown_at - debt->growing_since : 0;
}

GTimeSpan
gc_debt_update (GcDebt *debt, gssize external_size, gboolean teardown_is_pending, gint64 now)
{
  gint64 growth = (gint64) external_size - debt->external_size;
  gint64 growing_time = measure_growing_time (debt, growth > 0, now);
  gboolean was_running = debt->is_running;
  GTimeSpan owed;

  debt->external_size = external_size;
  debt->is_running = teardown_is_pending || debt->runs_while_marking;
  if (was_running && debt->is_running)
    debt->bytes += growth > 0 ? BYTES_OWED_PER_BYTE * growth : growth;
  else
    debt->bytes = 0;

  owed = MIN (MAX (debt->bytes - TOLERATED_DEBT, 0) / BYTES_PER_MICROSECOND,
              growing_time / SHARE_OF_GROWING_TIME);
  debt->teardown_fell_behind |= teardown_is_pending && owed > 0;
  return owed;
}
