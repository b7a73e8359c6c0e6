#include "heap/growth/sizing.h"

#define MIB ((gsize) 1024 * 1024)

/* A young collection should cost no more than tracing this many bytes of survivors does: under
 * a millisecond. A dead byte costs a fraction of a surviving one. */
#define SCAVENGE_BUDGET (2.25 * MIB)
#define DEAD_BYTE_COST 0.2

/* A nursery that stays in the cache is filled and read twice as fast. That is worth more young
 * collections for as long as each finds no more than this share of it alive. */
#define NEGLIGIBLE_SURVIVAL (1.0 / 32)

#define LASTING_SURVIVAL 0.85
#define MAX_TENURES_LOG2 4

#define MIN_OLD_GROWTH (12 * MIB)
#define MIN_HEADROOM (8 * MIB)
#define HELPED_SHARE_OF_HEADROOM 0.75

gsize
gc_sizing_nursery (gsize last_size, double survival, gboolean has_loop, gsize max_size)
{
  gsize size = (gsize) (SCAVENGE_BUDGET / (DEAD_BYTE_COST + survival));

  /* A main loop needs the room, to get from one idle period to the next. */
  if (!has_loop)
    size = MIN (size, (gsize) ((double) last_size * MAX (survival / NEGLIGIBLE_SURVIVAL, 0.875)));

  /* Slow to grow, because survival comes in bursts. */
  size = MIN (size, last_size + last_size / 4);
  size = CLAMP (size, GC_MIN_NURSERY_SIZE, GC_MAX_NURSERY_SIZE);
  return max_size != 0 ? MIN (size, MAX (max_size / 8, 1)) : size;
}

gboolean
gc_sizing_has_lasted (gsize survived, gsize examined)
{
  return (double) survived >= LASTING_SURVIVAL * (double) examined;
}

guint
gc_sizing_n_tenures (guint n_lasting)
{
  return n_lasting < 2 ? 0 : 1U << MIN (n_lasting - 1, MAX_TENURES_LOG2);
}

gsize
gc_sizing_old_limit (gsize live_size, double survival, gsize max_size)
{
  /* A heap that is only growing gains nothing from being marked often. */
  double growth = survival > 0.9 ? 0.45 : 0.38;
  gsize limit = live_size + MAX ((gsize) ((double) live_size * growth), MIN_OLD_GROWTH);

  return max_size > live_size ? MIN (limit, live_size + (max_size - live_size) / 2) : limit;
}

gsize
gc_sizing_headroom (gsize marked_generation_size)
{
  return MAX (marked_generation_size / 10 * 3, MIN_HEADROOM);
}

gsize
gc_sizing_marking_due (gsize total, double used, gboolean has_help)
{
  double grace = has_help ? HELPED_SHARE_OF_HEADROOM : 0;

  if (used >= 1)
    return G_MAXSIZE;
  return used <= grace ? 0 : (gsize) ((double) total * (used - grace) / (1 - grace));
}
