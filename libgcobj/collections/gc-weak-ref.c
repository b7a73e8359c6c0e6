#include "gc-weak-ref.h"

#include "gc-define.h"
#include "groups/bridge-list.h"
#include "object/gc-object-private.h"
#include "groups/ephemeron.h"
#include "heap/base/world.h"

/**
 * GcWeakRef:
 *
 * Refers to any object without keeping it alive.
 *
 * When a collection finds the target dead, the reference is cleared before any of that collection's
 * garbage is disposed, so no `dispose` can reach a dead object through it. A `GWeakRef` is cleared
 * only when its own target's turn comes. Both are also cleared by the target's last unref, and by
 * g_object_run_dispose(). It stays cleared even if the target is revived.
 */

struct _GcWeakRef
{
  GcObject parent_instance;
  GWeakRef target;
  GcRecord *record; /* the target's */
  guint epoch;      /* the record's, until a confirmation finds the target dead */
};

enum
{
  PROP_TARGET = 1,
};

GC_DEFINE_FINAL_TYPE (GcWeakRef, gc_weak_ref, GC_TYPE_OBJECT)

static void
gc_weak_ref_finalize (GObject *object)
{
  GcWeakRef *self = GC_WEAK_REF (object);

  g_weak_ref_clear (&self->target);
  g_clear_pointer (&self->record, gc_record_unref);

  G_OBJECT_CLASS (gc_weak_ref_parent_class)->finalize (object);
}

static guint
read_epoch (GcRecord *record)
{
  guint epoch;

  gc_world_enter ();
  epoch = record->weak_epoch;
  gc_world_leave ();
  return epoch;
}

static void
set_target (GcWeakRef *self, GObject *target)
{
  if (target == NULL)
    return;

  gc_expect_clear_weak (target);
  self->record = gc_record_ref (gc_record_ensure (target));
  self->epoch = read_epoch (self->record);
  g_weak_ref_set (&self->target, target);
}

static void
gc_weak_ref_set_property (GObject *object, guint id, const GValue *value, GParamSpec *pspec)
{
  set_target (GC_WEAK_REF (object), g_value_get_object (value));
}

static void
gc_weak_ref_get_property (GObject *object, guint id, GValue *value, GParamSpec *pspec)
{
  g_value_take_object (value, gc_weak_ref_get (GC_WEAK_REF (object)));
}

static void
gc_weak_ref_class_init (GcWeakRefClass *klass)
{
  GObjectClass *object_class = G_OBJECT_CLASS (klass);

  object_class->set_property = gc_weak_ref_set_property;
  object_class->get_property = gc_weak_ref_get_property;
  object_class->finalize = gc_weak_ref_finalize;

  /**
   * GcWeakRef:target:
   *
   * What [method@GcObj.WeakRef.get] returns. It does not notify when it becomes %NULL.
   */
  g_object_class_install_property (
      object_class, PROP_TARGET,
      g_param_spec_object ("target", NULL, NULL, G_TYPE_OBJECT,
                           G_PARAM_READWRITE | G_PARAM_CONSTRUCT_ONLY | G_PARAM_STATIC_STRINGS));
}

static void
gc_weak_ref_init (GcWeakRef *self)
{
  g_weak_ref_init (&self->target, NULL);
}

/**
 * gc_weak_ref_new:
 * @target: (type GObject) (nullable): any object
 *
 * Makes a weak reference to @target.
 *
 * Returns: (transfer full): the weak reference
 */
GcWeakRef *
gc_weak_ref_new (gpointer target)
{
  g_autoptr (GObject) kept = NULL;
  GcWeakRef *self;

  g_return_val_if_fail (target == NULL || G_IS_OBJECT (target), NULL);

  g_set_object (&kept, target);
  self = gc_object_new_bare (GC_TYPE_WEAK_REF);
  set_target (self, target);
  return self;
}

/**
 * gc_weak_ref_get:
 * @self: a weak reference
 *
 * Gets the target. It works on any thread.
 *
 * Returns: (transfer full) (type GObject) (nullable): the target, or %NULL if it is dead
 */
gpointer
gc_weak_ref_get (GcWeakRef *self)
{
  GObject *target;

  g_return_val_if_fail (GC_IS_WEAK_REF (self), NULL);

  /* Even a passing reference to a dead object could be taken for its revival. */
  if (self->record == NULL || read_epoch (self->record) != self->epoch)
    return NULL;

  /* A confirmation either comes after this reference and counts it, or has changed the epoch. */
  target = gc_bridges_get_weak_ref (&self->target);
  if (read_epoch (self->record) != self->epoch)
    g_clear_object (&target);
  return target;
}
