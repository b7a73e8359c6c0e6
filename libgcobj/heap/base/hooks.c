#include "heap/base/hooks.h"

const GcGroupHooks *gc_group_hooks;

static const GcLoopHooks *loop_hooks;
static void (*verifier) (GcCheckpoint checkpoint);

void
gc_set_group_hooks (const GcGroupHooks *hooks)
{
  gc_group_hooks = hooks;
}

void
gc_hooks_set_loop (const GcLoopHooks *hooks)
{
  gc_atomic_release (&loop_hooks, hooks);
}

void
gc_hooks_wake_loop (void)
{
  const GcLoopHooks *hooks = gc_atomic_acquire (&loop_hooks);

  if (hooks != NULL)
    hooks->wake ();
}

void
gc_hooks_note_activity (void)
{
  const GcLoopHooks *hooks = gc_atomic_acquire (&loop_hooks);

  if (hooks != NULL)
    hooks->note_activity ();
}

gboolean
gc_hooks_loop_is_running (void)
{
  const GcLoopHooks *hooks = gc_atomic_acquire (&loop_hooks);

  return hooks != NULL && hooks->is_running ();
}

void
gc_hooks_set_verifier (void (*func) (GcCheckpoint checkpoint))
{
  verifier = func;
}

void
gc_hooks_verify (GcCheckpoint checkpoint)
{
  if G_UNLIKELY (verifier != NULL)
    verifier (checkpoint);
}
