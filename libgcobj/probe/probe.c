/* Confirms a role on throwaway objects.
 *
 * The object in the role must have a reference that no confirmed role explains, and must lose it
 * when the owner is finalized, though the owner's child widgets and everything else that went into
 * the scene live on. So no reference is counted twice, and none is put down to the owner that
 * belongs to something the application could keep apart from it.
 */
#include "probe/probe.h"

#include "probe/role-tracer.h"
#include "probe/samples.h"
#include "probe/spacers.h"

/* A search that goes beyond the fields of an instance can meet the target in a neighbouring block
 * by chance. It must find the same path in several scenes, and in more while that leaves a choice.
 * Each but the first is spaced out differently on the heap.
 */
#define MIN_SCENES 3
#define MAX_SCENES 8

#define MAX_KEPT 8

struct _GcProbe
{
  GType owner_type;
  GObject *scene;
  GObject *owner;
  GObject *target;
  GObject *kept[MAX_KEPT]; /* not on the heap, where a search could meet the target in it */
  guint n_kept;
  GPtrArray *descendants;
};

/* What can be reached from a probe, and how often the target is. */
typedef struct
{
  GPtrArray *objects;
  GHashTable *seen;
  GObject *target;
  int n_references;
} Census;

gpointer
gc_probe_keep (GcProbe *probe, gpointer object)
{
  g_assert (probe->n_kept < MAX_KEPT);
  probe->kept[probe->n_kept++] = g_object_take_ref (object);
  return object;
}

GType
gc_probe_get_owner_type (GcProbe *probe)
{
  return probe->owner_type;
}

void
gc_probe_point_at (GcProbe *probe, gpointer object)
{
  probe->target = object;
}

gpointer
gc_probe_plant (GcProbe *probe, gpointer object)
{
  gc_probe_point_at (probe, object);
  return gc_probe_keep (probe, object);
}

gpointer
gc_probe_sample (GcProbe *probe, GType type)
{
  return gc_probe_plant (probe, gc_sample_new (type));
}

static void
count_reference (const GcRole *role, GObject *object, gpointer user_data)
{
  Census *census = user_data;

  census->n_references += object == census->target;
  if (g_hash_table_add (census->seen, object))
    g_ptr_array_add (census->objects, object);
}

static Census
take_census (GcProbe *probe)
{
  g_autoptr (GHashTable) seen = g_hash_table_new (NULL, NULL);
  Census census = { g_ptr_array_new (), seen, probe->target, 0 };

  if (probe->scene != NULL)
    count_reference (NULL, probe->scene, &census);
  for (guint i = 0; i < probe->n_kept; i++)
    count_reference (NULL, probe->kept[i], &census);
  for (guint i = 0; probe->descendants != NULL && i < probe->descendants->len; i++)
    count_reference (NULL, probe->descendants->pdata[i], &census);
  for (guint i = 0; i < census.objects->len; i++)
    gc_roles_trace (census.objects->pdata[i], count_reference, &census);
  return census;
}

static int
count_unexplained (GcProbe *probe)
{
  Census census = take_census (probe);

  g_ptr_array_unref (census.objects);
  return (int) probe->target->ref_count - census.n_references;
}

static gpointer
build_with_property (GcProbe *probe, GType type, const char *name)
{
  g_autoptr (GTypeClass) klass = g_type_class_ref (type);
  GParamSpec *pspec = g_object_class_find_property (G_OBJECT_CLASS (klass), name);
  gpointer scene, sample;

  if (pspec == NULL || !(pspec->flags & G_PARAM_WRITABLE))
    return gc_sample_new (type);

  sample = gc_probe_sample (probe, pspec->value_type);
  if (pspec->flags & G_PARAM_CONSTRUCT_ONLY)
    return gc_sample_new_with (type, name, sample);

  scene = gc_sample_new (type);
  g_object_set (scene, name, sample, NULL);
  return scene;
}

static GcPath
shape_of (const GcRole *role)
{
  GcPath shape = {
    { GC_STEP_FIELD },
    .quark = g_quark_from_static_string (role->qdata),
    .large_record = role->large_record,
  };

  if (role->steps[0] != GC_STEP_END)
    memcpy (shape.steps, role->steps, sizeof shape.steps);
  return shape;
}

/* Of several parts of one type, each role takes the first that still has an unexplained
 * reference. */
static void
choose_part (GcProbe *probe, const GcRole *role)
{
  GType part_type = g_type_from_name (role->part);
  GcPath shape = shape_of (role);
  g_autoptr (GPtrArray) parts = NULL;

  if (part_type == G_TYPE_INVALID)
    return;

  parts = gc_path_find_parts (&shape, probe->owner, probe->owner_type, part_type);
  for (guint i = 0; i < parts->len; i++)
    {
      probe->target = parts->pdata[i];
      if (count_unexplained (probe) > 0)
        return;
    }
  probe->target = NULL;
}

static gboolean
is_kept (GcProbe *probe, GObject *object)
{
  for (guint i = 0; i < probe->n_kept; i++)
    if (probe->kept[i] == object)
      return TRUE;
  return FALSE;
}

static gpointer
build_scene (GcProbe *probe, const GcRole *role)
{
  GType type = role->host != NULL ? gc_library_find_type (role->host) : probe->owner_type;

  if (role->build != NULL)
    return role->build (probe);
  if (type == G_TYPE_INVALID)
    return NULL;
  if (role->part != NULL)
    return gc_sample_new (type);
  return build_with_property (probe, type, role->property ?: role->name);
}

/* Returns FALSE if the scene is postponed. */
static gboolean
set_up (GcProbe *probe, const GcRole *role, gboolean (*postpones) (GType type))
{
  GType owner = probe->owner_type;
  g_autoptr (GPtrArray) objects = NULL;

  probe->scene = build_scene (probe, role);
  if (probe->scene == NULL)
    return TRUE;
  g_object_take_ref (probe->scene);

  objects = take_census (probe).objects;
  for (guint i = 0; i < objects->len; i++)
    if (postpones (G_OBJECT_TYPE (objects->pdata[i])))
      return FALSE;

  for (guint i = 0; i < objects->len && probe->owner == NULL; i++)
    if (G_TYPE_CHECK_INSTANCE_TYPE (objects->pdata[i], owner) &&
        !is_kept (probe, objects->pdata[i]) &&
        (role->qdata == NULL || g_object_get_data (objects->pdata[i], role->qdata) != NULL))
      probe->owner = objects->pdata[i];

  if (role->part != NULL && probe->owner != NULL)
    choose_part (probe, role);
  else if (role->qdata != NULL && probe->owner != NULL && probe->target == NULL)
    probe->target = g_object_get_data (probe->owner, role->qdata);
  return TRUE;
}

static void
keep_descendants (GcProbe *probe)
{
  g_autoptr (GPtrArray) objects = take_census (probe).objects;

  probe->descendants = g_ptr_array_new_with_free_func (g_object_unref);
  for (guint i = 0; i < objects->len; i++)
    if (gc_toolkit_is_inside (objects->pdata[i], probe->owner))
      g_ptr_array_add (probe->descendants, g_object_ref (objects->pdata[i]));
}

static void
clear_pointer (gpointer location)
{
  *(gpointer *) location = NULL;
}

/* A weak pointer would clear at dispose, and some references go only at finalize. */
static void
clear_on_finalize (GObject **location, const char *key)
{
  g_object_set_data_full (*location, key, location, clear_pointer);
}

static void
forget (GObject *object, const char *key)
{
  if (object != NULL)
    g_object_steal_data (object, key);
}

static void
drop_scene (GcProbe *probe)
{
  const GcToolkit *toolkit = gc_library_get_toolkit ();

  if (probe->scene != NULL && toolkit != NULL && toolkit->drop != NULL)
    toolkit->drop (g_steal_pointer (&probe->scene));
  g_clear_object (&probe->scene);
}

/* Drops the scene, and returns how many unexplained references went with the owner. */
static int
count_released (GcProbe *probe, const GcRole *role)
{
  int before, after;

  if (probe->owner == NULL || probe->target == NULL)
    return 0;
  keep_descendants (probe);

  before = count_unexplained (probe);
  clear_on_finalize (&probe->owner, "gcobj-probe-owner");
  clear_on_finalize (&probe->target, "gcobj-probe-target");
  drop_scene (probe);
  after = probe->target != NULL ? count_unexplained (probe) : 0;
  forget (probe->owner, "gcobj-probe-owner");
  forget (probe->target, "gcobj-probe-target");

  if (probe->owner != NULL)
    return 0;

  if (role->may_be_lost && after == 1)
    {
      g_object_unref (probe->target);
      after = 0;
    }
  return before - after;
}

static void
tear_down (GcProbe *probe)
{
  drop_scene (probe);
  /* Children first, so that each dies inside its parent: a popover leaves a weak pointer to itself
   * on its active item. */
  while (probe->descendants != NULL && probe->descendants->len > 0)
    g_ptr_array_remove_index (probe->descendants, probe->descendants->len - 1);
  g_clear_pointer (&probe->descendants, g_ptr_array_unref);
  while (probe->n_kept > 0)
    g_object_unref (probe->kept[--probe->n_kept]);
}

static GArray *
search (GcProbe *probe, const GcRole *role)
{
  GcPath shape = shape_of (role);

  if (probe->owner == NULL || probe->target == NULL)
    return g_array_new (FALSE, FALSE, sizeof (GcPath));
  if (role->trace != NULL && role->steps[0] == GC_STEP_END)
    return g_array_append_val (g_array_new (FALSE, FALSE, sizeof (GcPath)), shape);

  return gc_path_search (&shape, probe->owner, probe->owner_type, role->via, probe->target);
}

static void
intersect (GArray *paths, const GcPath *others, guint n_others)
{
  for (guint i = paths->len; i-- > 0;)
    {
      const GcPath *path = &g_array_index (paths, GcPath, i);
      gboolean is_shared = FALSE;

      for (guint j = 0; j < n_others; j++)
        is_shared |= memcmp (path->offsets, others[j].offsets, sizeof path->offsets) == 0;
      if (!is_shared)
        g_array_remove_index (paths, i);
    }
}

static guint
count_fields (const GcRole *role)
{
  return role->in_two_fields || role->has_alias ? 2 : 1;
}

static int
count_references (const GcRole *role)
{
  return role->in_two_fields ? 2 : 1;
}

static void
add_evidence (GcEvidence *evidence, GcProbe *probe, const GcRole *role)
{
  g_autoptr (GArray) paths = search (probe, role);
  int n_released = count_released (probe, role);

  if (evidence->n_scenes++ == 0)
    {
      evidence->paths = g_steal_pointer (&paths);
      evidence->n_released = n_released;
      return;
    }

  intersect (evidence->paths, (GcPath *) paths->data, paths->len);
  evidence->n_released = MIN (evidence->n_released, n_released);
}

gboolean
gc_probe_try (const GcRole *role,
              GType owner,
              const GcPath *previous,
              gboolean (*postpones) (GType type),
              GcEvidence *evidence)
{
  G_GNUC_UNUSED g_autoptr (GArray) spacers =
      evidence->n_scenes > 0 ? gc_spacers_new (evidence->n_scenes) : NULL;
  guint n_fields = count_fields (role);
  GcProbe probe = { .owner_type = owner };
  gboolean is_postponed;

  if (role->check != NULL)
    {
      evidence->n_released = role->check (owner);
      evidence->paths = g_array_set_size (g_array_new (FALSE, TRUE, sizeof (GcPath)), 1);
      return TRUE;
    }

  is_postponed = !set_up (&probe, role, postpones);
  if (!is_postponed)
    add_evidence (evidence, &probe, role);
  tear_down (&probe);
  if (is_postponed)
    return FALSE;

  if (role->is_second)
    intersect (evidence->paths, previous, previous != NULL);
  if (evidence->paths->len < n_fields || evidence->n_released < count_references (role))
    return TRUE;
  if (evidence->paths->len > n_fields)
    return evidence->n_scenes == MAX_SCENES;
  return role->steps[0] == GC_STEP_END || evidence->n_scenes >= MIN_SCENES;
}

gboolean
gc_evidence_confirms (const GcEvidence *evidence, const GcRole *role)
{
  return evidence->paths->len == count_fields (role) &&
         evidence->n_released >= count_references (role);
}
