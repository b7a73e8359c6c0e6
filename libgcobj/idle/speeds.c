#include "idle/speeds.h"

/* What an average keeps of its past at each sample. */
#define MEMORY 0.7

/* A young collection only looks at the count of a dead object, and traces a live one. */
#define COST_OF_DEAD_BYTE 0.2

/* Keeps the overhead of a nearly empty pause from being taken for the cost of its few bytes. */
#define MIN_SAMPLE_BYTES (64.0 * 1024)

static GcRate
rate_guess (double ns_per_byte)
{
  return (GcRate){ ns_per_byte * MIN_SAMPLE_BYTES, MIN_SAMPLE_BYTES };
}

static void
rate_record (GcRate *rate, gint64 ns, double bytes)
{
  rate->ns = rate->ns * MEMORY + (double) ns;
  rate->bytes = rate->bytes * MEMORY + MAX (bytes, MIN_SAMPLE_BYTES);
}

static gint64
rate_predict (const GcRate *rate, double bytes)
{
  return (gint64) (bytes * rate->ns / rate->bytes / 1000);
}

static double
blend (double average, double sample)
{
  return average * MEMORY + sample * (1 - MEMORY);
}

void
gc_speeds_init (GcSpeeds *speeds)
{
  *speeds = (GcSpeeds){
    .scavenge = rate_guess (0.5),
    .mark = rate_guess (0.4),
    .finish = rate_guess (0.1),
    .survival = 0.5,
    .start_ns = 100000,
  };
}

void
gc_speeds_record (GcSpeeds *speeds, const GcEvent *event)
{
  double examined = (double) event->examined;
  double survived = (double) event->survived;

  switch (event->work)
    {
    case GC_WORK_SCAVENGE:
      rate_record (&speeds->scavenge, event->duration_ns, examined * COST_OF_DEAD_BYTE + survived);
      if (examined > 0)
        speeds->survival = blend (speeds->survival, survived / examined);
      break;

    case GC_WORK_START:
      speeds->start_ns = blend (speeds->start_ns, (double) event->duration_ns);
      break;

    case GC_WORK_MARK:
      /* A smaller step has spent its time on the object groups, which count no bytes. */
      if (examined >= MIN_SAMPLE_BYTES)
        rate_record (&speeds->mark, event->duration_ns, examined);
      break;

    case GC_WORK_FINISH:
      /* Any other final pause may have had marking left to do. */
      if (event->cause == GC_CAUSE_IDLE)
        rate_record (&speeds->finish, event->duration_ns, examined);
      break;

    default:
      break;
    }
}

gint64
gc_speeds_predict_scavenge (const GcSpeeds *speeds, gsize young_size)
{
  return rate_predict (&speeds->scavenge,
                       (double) young_size * (COST_OF_DEAD_BYTE + speeds->survival));
}

gint64
gc_speeds_predict_start (const GcSpeeds *speeds)
{
  return (gint64) (speeds->start_ns / 1000);
}

gint64
gc_speeds_predict_marking (const GcSpeeds *speeds, gsize size)
{
  return rate_predict (&speeds->mark, (double) size);
}

gint64
gc_speeds_predict_finish (const GcSpeeds *speeds, gsize unmarked_size)
{
  return rate_predict (&speeds->finish, MAX ((double) unmarked_size, MIN_SAMPLE_BYTES));
}
