#include "inspect/probe.h"

#include "inspect/path.h"

/* Shared by the object's qdata and all who have asked for it. */
struct _GcProbe
{
  gpointer address; /* atomic; NULL once the object is finalized */
  GWeakRef ref;
  const char *type_name;
};

static void
probe_clear (gpointer data)
{
  GcProbe *probe = data;

  g_weak_ref_clear (&probe->ref);
}

void
gc_probe_free (GcProbe *probe)
{
  g_atomic_rc_box_release_full (probe, probe_clear);
}

static void
on_finalized (gpointer data)
{
  GcProbe *probe = data;

  g_atomic_pointer_set (&probe->address, NULL);
  gc_probe_free (probe);
}

GcProbe *
gc_probe_new (GObject *object)
{
  GQuark quark = g_quark_from_static_string ("gcobj-probe");
  GcProbe *probe = g_object_get_qdata (object, quark);

  if (probe == NULL)
    {
      probe = g_atomic_rc_box_new0 (GcProbe);
      probe->address = object;
      probe->type_name = G_OBJECT_TYPE_NAME (object);
      g_object_set_qdata_full (object, quark, probe, on_finalized);
    }
  g_weak_ref_set (&probe->ref, object);
  return g_atomic_rc_box_acquire (probe);
}

char *
gc_probe_explain (GcProbe *probe)
{
  g_autoptr (GObject) object = g_weak_ref_get (&probe->ref);
  g_autoptr (GcRetainingPath) path = NULL;
  GcPathQuery query = {
    .target = g_atomic_pointer_get (&probe->address),
    .may_be_gone = object == NULL,
    .owned = object,
    .n_own_refs = 1,
  };

  if (query.target == NULL)
    return NULL;

  path = gc_path_find (&query);
  if (path != NULL)
    return gc_retaining_path_to_string (path);
  return g_strdup_printf ("%s %p\n  %s", probe->type_name, query.target,
                          object == NULL
                              ? "disposed, but held by references that no tracer explains"
                              : "held only by a cycle that the collector has not freed: "
                                "is one of its objects watched?");
}
