/* The controls of collector.h that only pass a value on to the room that keeps it. */

#include "heap/base/helpers.h"
#include "heap/base/hooks.h"
#include "heap/collector-private.h"
#include "heap/growth/limits.h"
#include "heap/memory/page.h"
#include "heap/memory/usage.h"

void
gc_collector_set_max_size (gsize bytes)
{
  gc_pages_set_max_size (bytes);
}

gsize
gc_collector_get_max_size (void)
{
  return gc_pages_get_max_size ();
}

void
gc_collector_set_n_helpers (guint n_helpers)
{
  gc_helpers_set_count (n_helpers);
}

guint
gc_collector_get_n_helpers (void)
{
  return gc_helpers_get_count ();
}

void
gc_collector_fix_nursery_size (gsize bytes)
{
  gc_limits_fix_nursery_size (bytes);
}

void
gc_collector_add_external (gssize bytes)
{
  gc_usage_count_external (bytes);
}

void
gc_collector_set_loop_hooks (const GcLoopHooks *hooks)
{
  gc_hooks_set_loop (hooks);
}

void
gc_collector_set_verifier (void (*func) (GcCheckpoint checkpoint))
{
  gc_hooks_set_verifier (func);
}
