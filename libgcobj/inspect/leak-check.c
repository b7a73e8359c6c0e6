#include "inspect/leak-check.h"

#include "groups/bridge-list.h"
#include "heap/collector.h"
#include "inspect/path.h"

/* Shared by the object's qdata and all who have asked for it. */
struct _GcLeakCheck
{
  gpointer address; /* atomic; NULL once the object is finalized */
  GWeakRef ref;
  const char *type_name;
};

static void
check_clear (gpointer data)
{
  GcLeakCheck *check = data;

  gc_bridges_set_weak_ref (&check->ref, NULL);
}

void
gc_leak_check_free (GcLeakCheck *check)
{
  g_atomic_rc_box_release_full (check, check_clear);
}

static void
on_finalized (gpointer data)
{
  GcLeakCheck *check = data;

  g_atomic_pointer_set (&check->address, NULL);
  gc_leak_check_free (check);
}

GcLeakCheck *
gc_leak_check_new (GObject *object)
{
  GQuark quark = g_quark_from_static_string ("gcobj-leak-check");
  GcLeakCheck *check = g_object_get_qdata (object, quark);

  if (check == NULL)
    {
      check = g_atomic_rc_box_new0 (GcLeakCheck);
      check->address = object;
      check->type_name = G_OBJECT_TYPE_NAME (object);
      g_object_set_qdata_full (object, quark, check, on_finalized);
    }
  gc_bridges_set_weak_ref (&check->ref, object);
  return g_atomic_rc_box_acquire (check);
}

char *
gc_leak_check_explain (GcLeakCheck *check)
{
  g_autoptr (GObject) object = g_weak_ref_get (&check->ref);
  g_autoptr (GcRetainingPath) path = NULL;
  GcPathQuery query = {
    .target = g_atomic_pointer_get (&check->address),
    .may_be_gone = object == NULL,
    .owned = object,
    .n_own_refs = 1,
  };
  const char *reason;

  if (query.target == NULL)
    return NULL;

  path = gc_path_find (&query);
  if (path != NULL)
    return gc_retaining_path_to_string (path);

  if (!gc_collector_may_run_user_code ())
    reason = "garbage, whose teardown waits for gc_heap_uninhibit()";
  else if (object == NULL)
    reason = "disposed, but held by references that no tracer explains";
  else
    reason =
        "held only by a cycle that the collector has not freed: is one of its objects watched?";
  return g_strdup_printf ("%s %p\n  %s", check->type_name, query.target, reason);
}
