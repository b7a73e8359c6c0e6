/* The setters. Each has a fast path in setter.h, and one slow path that checks and handles
 * everything. */

#include "gc-field.h"

#include "object/setter.h"
#include "heap/allocate.h"

static GcWordInfo *
find_word (gpointer object, gconstpointer address, const char *caller)
{
  gssize offset = (gssize) ((guintptr) address - (guintptr) object);
  const GcLayout *layout;
  GcWordInfo *word;

  if G_UNLIKELY (object == NULL || !gc_object_is_managed (object))
    {
      g_critical ("%s: the owner of the field is %s, not a GcObject", caller,
                  G_IS_OBJECT (object) ? G_OBJECT_TYPE_NAME (object) : "no object at all");
      return NULL;
    }

  layout = gc_instance_layout (object);
  word = gc_layout_find_word (layout, object, address);
  if G_LIKELY (word != NULL && word->field != NULL && word->field->kind != GC_FIELD_STORE)
    return word;

  if (word == NULL)
    g_critical (
        "%s: %p is not the address of a field of this %s; pass the owner, and &owner->field",
        caller, address, g_type_name (layout->type));
  else
    g_critical ("%s: undeclared field at offset %" G_GSSIZE_FORMAT " of %s; its class has to "
                "call gc_object_class_add_field()",
                caller, offset, g_type_name (layout->type));
  return NULL;
}

static gboolean
field_is_of_kind (const GcField *field, GcFieldKind kind, GObject *owner, const char *caller)
{
  if G_LIKELY (field->kind == kind)
    return TRUE;

  g_critical ("%s: wrong type for the field '%s' of %s: it holds %s", caller, field->name,
              G_OBJECT_TYPE_NAME (owner), kind == GC_FIELD_STRING ? "objects" : "strings");
  return FALSE;
}

gboolean
gc_field_accepts (const GcField *field, GObject *owner, gpointer value, const char *caller)
{
  if G_LIKELY (G_TYPE_CHECK_INSTANCE_TYPE (value, field->type) &&
               (gc_object_is_managed (value) || G_IS_OBJECT (value)))
    return TRUE;

  g_critical ("%s: wrong type for the field '%s' of %s: it holds %s, but the value is %s", caller,
              field->name, G_OBJECT_TYPE_NAME (owner), g_type_name (field->type),
              G_IS_OBJECT (value) ? G_OBJECT_TYPE_NAME (value) : "no object at all");
  return FALSE;
}

static gboolean
word_accepts (GcWordInfo *word, GObject *owner, gpointer value, const char *caller)
{
  if (!gc_field_accepts (word->field, owner, value, caller))
    return FALSE;

  if (word->depth == 0 && gc_region_contains (value))
    gc_atomic_set (&word->accepted, gc_page_of (value)->layout);
  return TRUE;
}

G_NO_INLINE gboolean
gc_setter_store_slow (gpointer object, gconstpointer address, gpointer value, gboolean take)
{
  const char *caller = take ? "gc_take_field" : "gc_set_field";
  GcWordInfo *word = find_word (object, address, caller);
  gpointer *slot = (gpointer *) address;
  GObject *extra = NULL, *before = NULL;
  gboolean has_changed = FALSE;

  /* The value is then most likely a string, and cannot even be asked for its type. */
  if (word != NULL && !field_is_of_kind (word->field, GC_FIELD_OBJECT, object, caller))
    return FALSE;

  if (take && G_IS_OBJECT (value))
    extra = g_object_take_ref (value);

  if (word != NULL && (value == NULL || word_accepts (word, object, value, caller)) &&
      gc_atomic_load (slot) != value)
    {
      GcCell *target = NULL;

      if (!take && value != NULL)
        extra = gc_hold_prepare (value);

      gc_world_enter ();
      if (value != NULL)
        target = gc_hold_adopt (object, value, &extra);
      /* Only a foreign object needs to be let go of exactly once. */
      if (gc_instance_has (object, GC_FLAG_HAS_FOREIGN))
        before = gc_atomic_swap (slot, value);
      else
        gc_atomic_release (slot, value);
      if (target != NULL)
        gc_barrier (gc_cell_of (object), target);
      if (before != NULL)
        before = gc_hold_release (object, before);
      gc_world_leave ();
      has_changed = TRUE;
    }

  if (before != NULL)
    gc_hold_drop_foreign (before);
  g_clear_object (&extra);
  return has_changed;
}

G_NO_INLINE gboolean
gc_setter_finish_with_barrier (gpointer object, gpointer value, gboolean has_changed)
{
  gc_barrier (object, value);
  return has_changed;
}

G_NO_INLINE int
gc_setter_store_and_count (
    gpointer object, gpointer *slot, GcInstance *value, gboolean take, GcSetterFallback fall_back)
{
  int *count = (int *) &value->object.ref_count;

  if G_UNLIKELY (!gc_hold_is_quiet (value))
    return fall_back (object, slot, value, take);

  if (gc_hold_is_unclaimed (value))
    {
      if (!take)
        g_atomic_int_inc (count);
      if G_UNLIKELY (!gc_atomic_cas (&value->hold, GC_HOLD_NONE, GC_HOLD_HELD))
        return fall_back (object, slot, value, TRUE);
    }
  else if (take && gc_hold_is_settled (value) && gc_instance_count (value) > 1)
    g_atomic_int_add (count, -1);
  else
    return fall_back (object, slot, value, take);

  return gc_setter_write_resident (object, slot, value);
}

enum
{
  DECLINED_TO_SET = -1,
  DECLINED_TO_TAKE = -2,
};

static int
decline (gpointer object, gconstpointer address, gpointer value, gboolean take)
{
  return take ? DECLINED_TO_TAKE : DECLINED_TO_SET;
}

G_NO_INLINE gboolean
gc_setter_store_on_worker (gpointer object, gconstpointer address, gpointer value, gboolean take)
{
  int result;

  gc_world_enter ();
  result = gc_setter_store_fast (gc_setter_find_word (object, address), object, address, value,
                                 take, decline);
  gc_world_leave ();
  return result >= 0 ? result
                     : gc_setter_store_slow (object, address, value, result == DECLINED_TO_TAKE);
}

G_NO_INLINE gboolean
gc_setter_store_string (gpointer object, gconstpointer address, const char *text)
{
  char **slot = (char **) address;
  gboolean has_changed;
  const char *before;

  gc_world_enter ();
  before = gc_atomic_acquire (slot);
  has_changed = before != text && (before == NULL || text == NULL || strcmp (before, text) != 0);
  if (has_changed)
    {
      gc_atomic_release (slot, text != NULL ? gc_allocate_string (text) : NULL);
      if (text != NULL)
        gc_barrier_remember (gc_cell_of (object));
    }
  gc_world_leave ();

  gc_pacer_poll_quietly ();
  return has_changed;
}

G_NO_INLINE static gboolean
store_string_slow (gpointer object, gconstpointer address, const char *text)
{
  const char *caller = "gc_set_string_field";
  const GcWordInfo *word = find_word (object, address, caller);

  return word != NULL && field_is_of_kind (word->field, GC_FIELD_STRING, object, caller) &&
         gc_setter_store_string (object, address, text);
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
  return gc_setter_store (gc_setter_find_word (object, field), object, field, value, FALSE);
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
  return gc_setter_store (gc_setter_find_word (object, field), object, field, value, TRUE);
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
  const GcWordInfo *word = gc_setter_find_word (object, field);

  if G_UNLIKELY (word == NULL || word->field == NULL || word->field->kind != GC_FIELD_STRING)
    return store_string_slow (object, field, text);
  return gc_setter_store_string (object, field, text);
}

const GcField *
gc_field_find (gpointer object, gconstpointer address, const char *caller)
{
  const GcWordInfo *word = find_word (object, address, caller);

  return word != NULL ? word->field : NULL;
}
