/* The setters. Each has a fast path for residents on the heap's thread, and one slow path that
 * checks and handles everything. */

#include "gc-field.h"

#include <string.h>

#include "gc-object-class-private.h"
#include "gc-object-private.h"
#include "heap/allocate.h"
#include "heap/barrier.h"
#include "heap/hold.h"

static GcField *
find_field (gpointer object, gconstpointer address, GcFieldKind kind, const char *caller)
{
  const GcLayout *layout;
  GcField *field;

  if G_UNLIKELY (!G_TYPE_CHECK_INSTANCE_TYPE (object, GC_TYPE_OBJECT))
    {
      g_critical ("%s: the owner of the field is %s, not a GcObject", caller,
                  G_IS_OBJECT (object) ? G_OBJECT_TYPE_NAME (object) : "no object at all");
      return NULL;
    }

  layout = gc_instance_layout (object);
  field = gc_layout_find_field (layout, object, address);
  if G_UNLIKELY (field == NULL || field->kind == GC_FIELD_STORE)
    {
      g_critical ("%s: undeclared field at offset %" G_GSSIZE_FORMAT " of %s; its class has to "
                  "call gc_object_class_add_field()",
                  caller, (gssize) ((guintptr) address - (guintptr) object),
                  g_type_name (layout->type));
      return NULL;
    }

  if G_UNLIKELY (kind != GC_N_FIELD_KINDS && field->kind != kind)
    {
      g_critical ("%s: wrong type for the field '%s' of %s: it holds %s", caller, field->name,
                  g_type_name (layout->type), kind == GC_FIELD_STRING ? "objects" : "strings");
      return NULL;
    }
  return field;
}

gboolean
gc_field_accepts (GcField *field, GObject *owner, gpointer value, const char *caller)
{
  if G_LIKELY (G_IS_OBJECT (value) && G_TYPE_CHECK_INSTANCE_TYPE (value, field->type))
    {
      if (field->depth == 0 && gc_region_contains (value))
        gc_atomic_set (&field->accepted, gc_page_of (value)->layout);
      return TRUE;
    }

  g_critical ("%s: wrong type for the field '%s' of %s: it holds %s, but the value is %s", caller,
              field->name, G_OBJECT_TYPE_NAME (owner), g_type_name (field->type),
              G_IS_OBJECT (value) ? G_OBJECT_TYPE_NAME (value) : "no object at all");
  return FALSE;
}

G_NO_INLINE static gboolean
store_slow (gpointer object, gconstpointer address, gpointer value, gboolean take)
{
  const char *caller = take ? "gc_take_field" : "gc_set_field";
  GcField *field = find_field (object, address, GC_FIELD_OBJECT, caller);
  gpointer *slot = (gpointer *) address;
  GObject *extra = NULL, *before = NULL;
  gboolean has_changed = FALSE;

  if (take && G_IS_OBJECT (value))
    extra = g_object_take_ref (value);

  if (field != NULL && (value == NULL || gc_field_accepts (field, object, value, caller)) &&
      gc_atomic_load (slot) != value)
    {
      GcCell *target = NULL;

      if (!take && value != NULL)
        extra = gc_hold_prepare (value);

      gc_world_enter ();
      if (value != NULL)
        target = gc_hold_adopt (object, value, &extra);
      before = gc_atomic_swap (slot, value);
      if (target != NULL)
        gc_barrier (gc_cell_of (object), target);
      if (before != NULL)
        before = gc_hold_release (object, before);
      gc_world_leave ();
      has_changed = TRUE;
    }

  if (before != NULL)
    gc_release_foreign (before);
  g_clear_object (&extra);
  return has_changed;
}

/* The field, if the owner is a resident and this is the heap's thread. */
GC_ALWAYS_INLINE const GcField *
find_field_fast (gpointer object, gconstpointer address)
{
  if G_UNLIKELY (!gc_world_is_heap_thread_fast () || !gc_region_contains (object))
    return NULL;
  return gc_layout_find_field (gc_page_of (object)->layout, object, address);
}

GC_ALWAYS_INLINE gboolean
is_resident_of_type (const GcField *field, gpointer value)
{
  const GcLayout *layout;

  if G_UNLIKELY (!gc_region_contains (value))
    return FALSE;

  layout = gc_page_of (value)->layout;
  return layout->ancestors[field->depth] == field->type ||
         layout == gc_atomic_load (&field->accepted);
}

/* The caller has the only way to the object, so its reference becomes the hold with a plain store.
 */
GC_ALWAYS_INLINE gboolean
take_hold_alone (GcInstance *value)
{
  const GcInstance relevant = { .hold = 0xff, .doom = 0xff, .flags = GC_FLAG_HUSK };

  if G_UNLIKELY (gc_instance_count (value) != 1 || gc_atomic_load (&value->object.qdata) != NULL ||
                 (gc_atomic_load (&value->state) & relevant.state) != 0)
    return FALSE;

  gc_atomic_set (&value->hold, GC_HOLD_HELD);
  return TRUE;
}

GC_ALWAYS_INLINE gboolean
store (gpointer object, gconstpointer address, gpointer value, gboolean take)
{
  const GcField *field = find_field_fast (object, address);
  gpointer *slot = (gpointer *) address;
  gpointer before;

  if G_UNLIKELY (field == NULL || field->kind != GC_FIELD_OBJECT)
    return store_slow (object, address, value, take);

  before = gc_atomic_load (slot);
  if G_UNLIKELY (gc_instance_has (object, GC_FLAG_HAS_FOREIGN) && before != NULL &&
                 !gc_region_contains (before))
    return store_slow (object, address, value, take);

  if (value == NULL)
    {
      gc_atomic_set (slot, NULL);
      return before != NULL;
    }

  if G_UNLIKELY (!is_resident_of_type (field, value) ||
                 !(take ? take_hold_alone (value) : gc_hold_is_settled (value)))
    return store_slow (object, address, value, take);

  gc_atomic_release (slot, value);
  gc_barrier (object, value);
  return before != value;
}

/**
 * gc_set_field: (skip)
 * @object: (type GcObject): the owner of the field
 * @field: the address of one of its managed object fields
 * @value: (type GObject) (nullable) (transfer none): the new value
 *
 * Stores @value through the write barrier. The field keeps a `GcObject` alive for as long as
 * @object is, and owns an ordinary reference to any other `GObject`. Works on any thread.
 *
 * Returns: whether the field has changed
 */
gboolean
gc_set_field (gpointer object, gconstpointer field, gpointer value)
{
  return store (object, field, value, FALSE);
}

/**
 * gc_take_field: (skip)
 * @object: (type GcObject): the owner of the field
 * @field: the address of one of its managed object fields
 * @value: (type GObject) (nullable) (transfer full): the new value
 *
 * Like gc_set_field(), but consumes the caller's reference to @value, floating or not. This is the
 * fastest way to store an object that has just been made.
 *
 * Returns: whether the field has changed
 */
gboolean
gc_take_field (gpointer object, gconstpointer field, gpointer value)
{
  return store (object, field, value, TRUE);
}

/**
 * gc_set_string_field: (skip)
 * @object: (type GcObject): the owner of the field
 * @field: the address of one of its managed string fields
 * @text: (nullable): the new value
 *
 * Stores a copy of @text that lives in the managed heap, and needs no freeing. A pointer read from
 * the field is valid until the field changes or @object is finalized. Works on any thread.
 *
 * Returns: whether the field has changed
 */
gboolean
gc_set_string_field (gpointer object, gconstpointer field, const char *text)
{
  const GcField *fast = find_field_fast (object, field);
  char **slot = (char **) field;
  gboolean has_changed;

  if ((fast == NULL || fast->kind != GC_FIELD_STRING) &&
      find_field (object, field, GC_FIELD_STRING, G_STRFUNC) == NULL)
    return FALSE;

  gc_world_enter ();
  has_changed = g_strcmp0 (gc_atomic_acquire (slot), text) != 0;
  if (has_changed)
    {
      char *copy = text != NULL ? gc_allocate_string (text) : NULL;

      gc_atomic_release (slot, copy);
      if (copy != NULL)
        gc_barrier_remember (gc_cell_of (object));
    }
  gc_world_leave ();

  if (gc_world_is_heap_thread_fast ())
    gc_pacer_poll (GC_MAY_NOT_RUN_CODE);
  return has_changed;
}

/**
 * gc_notify_field: (skip)
 * @object: (type GcObject): the owner of the field
 * @field: the address of one of its managed fields
 *
 * Emits `notify` for the field's property, if it is one. The generated setters call it.
 */
void
gc_notify_field (gpointer object, gconstpointer field)
{
  const GcField *found = find_field_fast (object, field);

  if (found == NULL)
    found = find_field (object, field, GC_N_FIELD_KINDS, G_STRFUNC);
  if (found != NULL && found->pspec != NULL && gc_object_may_have_handlers (object))
    g_object_notify_by_pspec (object, found->pspec);
}
