#include "idle/debt.h"

#define BYTES_OWED_PER_BYTE 4

/* What a thousand new wrappers cost, so that opening one page forces nothing. */
#define TOLERATED_DEBT ((gint64) 16 * 1024 * 1024)

/* Of the debt beyond that, so slices grow for as long as they do not catch up. */
#define BYTES_PER_MICROSECOND 2048

GTimeSpan
gc_debt_update (GcDebt *debt, gssize external_size, gboolean teardown_is_pending)
{
  gint64 growth = (gint64) external_size - debt->external_size;

  if (teardown_is_pending && debt->was_pending)
    debt->bytes += growth > 0 ? BYTES_OWED_PER_BYTE * growth : growth;
  else
    debt->bytes = 0;

  debt->external_size = external_size;
  debt->was_pending = teardown_is_pending;
  return MAX (debt->bytes - TOLERATED_DEBT, 0) / BYTES_PER_MICROSECOND;
}
