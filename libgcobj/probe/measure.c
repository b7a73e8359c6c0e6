#include "probe/measure.h"

#include "groups/bridge.h"
#include "heap/base/events.h"
#include "probe/callers.h"
#include "probe/derive.h"
#include "probe/probe.h"
#include "probe/role-tracer.h"

/* An owner whose roles are being measured. */
typedef struct
{
  GcOwner *owner;
  GPtrArray *roles;
  guint position;
  GcEvidence evidence; /* for the role at that position */
  gboolean has_previous;
  GcPath previous; /* of the role before, if that was confirmed */
  gboolean is_repeating;
} Job;

/* The first is at work. Each waits for those before it, whose types are in its scene. */
static GSList *jobs;
static __thread gboolean is_running; /* a scene may allocate, and so collect */

static gboolean
is_due (GcOwner *owner)
{
  const GcToolkit *toolkit = gc_library_get_toolkit ();

  return !owner->is_begun && gc_owner_activate (owner, gc_roles_tracer) &&
         (!owner->needs_display || (toolkit != NULL && toolkit->has_display ()));
}

/* Begins the first that is due of @type's ancestors and itself, and returns whether any was. */
static gboolean
begin_type (GType type)
{
  GcOwner *owner = gc_owners_find (type);
  Job *job;

  if (g_type_depth (type) > 2 && begin_type (g_type_parent (type)))
    return TRUE;

  /* Last registered first, and a library is registered after those that it builds on. */
  for (GcOwner *each = g_steal_pointer (&owner); each != NULL; each = each->namesake)
    owner = is_due (each) ? each : owner;
  if (owner == NULL)
    return FALSE;

  job = g_new (Job, 1);
  *job = (Job){ owner, g_ptr_array_new () };
  owner->is_begun = TRUE;
  for (const GcRole *row = owner->rows; row < owner->rows + owner->n_rows; row++)
    if (gc_owner_has_row (owner, row) && row->derives)
      gc_derive_roles (owner, row, job->roles);
    else if (gc_owner_has_row (owner, row) && row->name != NULL && !row->is_documented)
      g_ptr_array_add (job->roles, (gpointer) row);

  jobs = g_slist_prepend (jobs, job);
  return TRUE;
}

static void
conclude_role (Job *job, const GcRole *role)
{
  GArray *paths = job->evidence.paths;

  job->has_previous = gc_evidence_confirms (&job->evidence, role);
  if (job->has_previous)
    {
      job->previous = g_array_index (paths, GcPath, 0);
      for (guint i = 0; i < paths->len - role->has_alias; i++)
        g_array_append_vals (job->owner->paths,
                             &(GcRolePath){ g_array_index (paths, GcPath, i), role }, 1);
    }
  else if (!role->is_optional && !job->is_repeating)
    g_debug ("%s does not own its %s: found in %u places, %d references released", role->owner,
             role->name, paths->len, job->evidence.n_released);

  job->is_repeating = job->has_previous && role->is_repeated;
  job->position += !job->is_repeating;
  g_array_unref (paths);
  job->evidence = (GcEvidence){ 0 };
}

/* Tries one scene at the most. */
static void
take_step (Job *job)
{
  const GcRole *role;

  if (job->position == job->roles->len)
    {
      jobs = g_slist_remove (jobs, job);
      g_ptr_array_unref (job->roles);
      g_free (job);
      return;
    }

  role = job->roles->pdata[job->position];
  if (role->is_alternative && job->has_previous)
    job->position++;
  else if (gc_probe_try (role, job->owner->type, job->has_previous ? &job->previous : NULL,
                         begin_type, &job->evidence))
    conclude_role (job, role);
}

/* Midway, a library may be in a class initializer, and a probe would use the half-made class. */
static gboolean
may_probe (const GcOwner *owner, gboolean is_inspection)
{
  const GcToolkit *toolkit = gc_library_get_toolkit ();

  if (owner->library->uses_toolkit && toolkit == NULL)
    return FALSE;
  return is_inspection ||
         (!gc_library_is_midway (owner->library) &&
          !(owner->library->uses_toolkit && gc_library_is_midway (toolkit->library)));
}

/* Returns FALSE if there is nothing that may be done now. */
static gboolean
find_work (guint *position, gboolean is_inspection)
{
  GPtrArray *owners = gc_owners_list ();

  for (; jobs == NULL && *position < owners->len; ++*position)
    {
      GcOwner *owner = owners->pdata[*position];

      if (is_due (owner) && may_probe (owner, is_inspection) && begin_type (owner->type))
        return TRUE;
    }
  return jobs != NULL && may_probe (((Job *) jobs->data)->owner, is_inspection);
}

static void
look_again (void)
{
  gc_callers_forget ();
  gc_library_locate_loop ();
}

static gboolean
measure (gint64 deadline, gboolean is_inspection)
{
  gboolean is_late = FALSE;
  guint position = 0;

  if (is_running)
    return TRUE;

  look_again ();
  is_running = TRUE;
  while (!is_late && find_work (&position, is_inspection))
    {
      take_step (jobs->data);
      is_late = gc_deadline_passed (deadline);
    }
  is_running = FALSE;
  return !is_late;
}

void
gc_measure_init (void)
{
  static const GcBridge bridge = {
    .lock = look_again,
    .unlock = gc_callers_forget,
    .probe = measure,
  };

  gc_register_bridge (&bridge);
}
