#include "groups/bridge-list.h"

#include "object/gc-object-private.h"
#include "groups/record.h"
#include "heap/base/events.h"
#include "heap/base/world.h"

/* The list only grows, at its end, so it is read with no lock. */
typedef struct _Registration Registration;

struct _Registration
{
  const GcBridge *bridge;
  guint n_locks; /* 0 while the others are locked, if it has only just been registered */
  Registration *next;
};

static Registration *first;

#define FOREACH_REGISTRATION(each)                                                                 \
  for (Registration *each = g_atomic_pointer_get (&first); (each) != NULL;                         \
       (each) = g_atomic_pointer_get (&(each)->next))

void
gc_register_bridge (const GcBridge *bridge)
{
  Registration *registration = g_new0 (Registration, 1);
  Registration **end = &first;

  gc_init ();
  registration->bridge = bridge;

  gc_records_lock ();
  while (*end != NULL)
    end = &(*end)->next;
  g_atomic_pointer_set (end, registration);
  gc_records_unlock ();
}

void
gc_bridges_lock (void)
{
  gc_init ();

  FOREACH_REGISTRATION (each)
    {
      each->n_locks++;
      if (each->bridge->lock != NULL)
        each->bridge->lock ();
    }
}

void
gc_bridges_unlock (void)
{
  FOREACH_REGISTRATION (each)
    {
      if (each->n_locks == 0)
        continue;

      each->n_locks--;
      if (each->bridge->unlock != NULL)
        each->bridge->unlock ();
    }
}

guint
gc_bridges_step_aside (void)
{
  guint n_bridges = 0;

  FOREACH_REGISTRATION (each)
    {
      n_bridges++;
      if (each->bridge->step_aside != NULL)
        each->bridge->step_aside ();
    }
  return n_bridges;
}

void
gc_bridges_step_back (guint n_bridges)
{
  FOREACH_REGISTRATION (each)
    {
      if (n_bridges-- == 0)
        return;
      if (each->bridge->step_back != NULL)
        each->bridge->step_back ();
    }
}

void
gc_bridges_set_weak_ref (GWeakRef *weak_ref, gpointer object)
{
  guint n_bridges = gc_bridges_step_aside ();

  g_weak_ref_set (weak_ref, object);
  gc_bridges_step_back (n_bridges);
}

gpointer
gc_bridges_get_weak_ref (GWeakRef *weak_ref)
{
  GObject *object = g_weak_ref_get (weak_ref);

  FOREACH_REGISTRATION (each)
    {
      if (object != NULL && each->bridge->found != NULL)
        each->bridge->found (object);
    }
  return object;
}

gboolean
gc_bridges_probe (gint64 deadline, gboolean is_inspection)
{
  guint n_bridges = gc_bridges_step_aside ();
  gboolean is_done = TRUE;

  FOREACH_REGISTRATION (each)
    {
      if (is_done && each->bridge->probe != NULL)
        is_done = each->bridge->probe (deadline, is_inspection);
    }
  gc_bridges_step_back (n_bridges);
  return is_done;
}

void
gc_bridges_prepare (void)
{
  FOREACH_REGISTRATION (each)
    {
      if (each->n_locks > 0 && each->bridge->prepare != NULL)
        each->bridge->prepare ();
    }
}

void
gc_bridges_stop_world (void)
{
  gc_init ();
  gc_bridges_probe (GC_NO_DEADLINE, TRUE);
  for (;;)
    {
      gc_bridges_lock ();
      gc_bridges_prepare ();
      if (gc_world_try_stop ())
        return;

      gc_bridges_unlock ();
      gc_world_yield ();
    }
}

gboolean
gc_bridges_have_seeds (void)
{
  FOREACH_REGISTRATION (each)
    {
      if (each->bridge->seeds != NULL)
        return TRUE;
    }
  return FALSE;
}

gsize
gc_bridges_count_seeds (void)
{
  gsize n_seeds = 0;

  FOREACH_REGISTRATION (each)
    {
      if (each->bridge->seeds != NULL)
        n_seeds += gc_seed_set_get_size (each->bridge->seeds);
    }
  return n_seeds;
}

const GcBridge *
gc_bridges_get_seeder (guint index)
{
  FOREACH_REGISTRATION (each)
    {
      if (each->n_locks > 0 && each->bridge->seeds != NULL && index-- == 0)
        return each->bridge;
    }
  return NULL;
}

void
gc_bridges_detach (GObject *object)
{
  FOREACH_REGISTRATION (each)
    {
      if (each->bridge->detach != NULL)
        each->bridge->detach (object);
    }
}

gboolean
gc_bridges_have_bare_wrapper (GObject *object)
{
  FOREACH_REGISTRATION (each)
    {
      if (each->n_locks > 0 && each->bridge->has_bare_wrapper != NULL &&
          each->bridge->has_bare_wrapper (object))
        return TRUE;
    }
  return FALSE;
}

gboolean
gc_bridges_need_dispose (GObject *object)
{
  FOREACH_REGISTRATION (each)
    {
      if (each->n_locks > 0 && each->bridge->needs_dispose != NULL &&
          each->bridge->needs_dispose (object))
        return TRUE;
    }
  return FALSE;
}
