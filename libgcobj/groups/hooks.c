#include "groups/hooks.h"

#include "groups/bridge-list.h"
#include "groups/deferred.h"
#include "groups/fork-gate.h"
#include "groups/release.h"
#include "groups/ephemeron.h"
#include "groups/registry.h"
#include "groups/survey.h"
#include "groups/confirmation.h"

static gboolean
is_watching (void)
{
  return gc_records_any_watched () || gc_bridges_have_seeds ();
}

static void
watch (GObject *object)
{
  gc_record_watch (object);
}

static void
lock (void)
{
  gc_fork_gate_enter ();
  gc_bridges_lock ();
  gc_groups_before_slice ();
}

static void
unlock (void)
{
  guint n_bridges;

  gc_deferred_unlock ();
  n_bridges = gc_bridges_step_aside ();
  gc_groups_after_slice ();
  gc_deferred_flush ();
  gc_bridges_step_back (n_bridges);
  gc_fork_gate_leave ();
}

static guint
step_aside (void)
{
  gc_fork_gate_enter ();
  return gc_bridges_step_aside ();
}

static void
step_back (guint n_bridges)
{
  gc_fork_gate_leave ();
  gc_bridges_step_back (n_bridges);
}

static gboolean
probe (gint64 deadline)
{
  gboolean is_done;

  gc_fork_gate_enter ();
  is_done = gc_groups_probe (deadline);
  gc_fork_gate_leave ();
  return is_done;
}

static gboolean
has_candidates (void)
{
  return gc_groups_get_hints () != NULL || gc_bare_are_suspected () || gc_deferred_is_pending ();
}

static gpointer
confirm (GcBatch *batch)
{
  GcObjects bare = { 0 };
  GcGraph *leftovers;
  GcGraph *graph = gc_groups_confirm (batch, &leftovers, &bare);

  return gc_release_new (graph, leftovers, bare);
}

void
gc_groups_init (void)
{
  static const GcGroupHooks hooks = {
    .is_watching = is_watching,
    .watch = watch,
    .lock = lock,
    .unlock = unlock,
    .step_aside = step_aside,
    .step_back = step_back,
    .begin_survey = gc_groups_begin_survey,
    .probe = probe,
    .survey = gc_groups_survey,
    .reached = gc_groups_reached,
    .propagate = gc_groups_propagate,
    .end_marking = gc_groups_end_marking,
    .has_candidates = has_candidates,
    .confirm = confirm,
    .cut = gc_release_cut,
    .count_dead_refs = gc_release_count_dead_refs,
    .disposed = gc_release_disposed,
    .release = gc_release_finish,
    .clear_weak = gc_clear_weak,
  };

  gc_records_init ();
  gc_registry_init ();
  gc_fork_gate_init ();
  gc_set_group_hooks (&hooks);
}
