/* Properties that are backed by members: managed fields, and those of value-field.h. */

#include "gc-field.h"
#include "object/gc-object-class-private.h"
#include "object/gc-object-private.h"
#include "object/setter.h"
#include "object/shortcuts.h"
#include "heap/memory/guest.h"
#include "heap/base/world.h"

static gboolean
declare_property (GcObjectClass *klass, GParamSpec *pspec, gssize offset, const char *caller)
{
  GParamSpec *target = g_param_spec_get_redirect_target (pspec);
  GcField field = { .name = pspec->name, .type = pspec->value_type, .offset = offset };

  /* GLib hands set_property() the original of an overridden property. */
  field.pspec = target != NULL ? target : pspec;
  if (!gc_type_is_traced (field.type))
    return gc_class_declare_value (klass, field.pspec, offset, caller);
  return gc_class_declare_field (klass, field, caller);
}

/**
 * gc_object_class_install_property: (skip)
 * @klass: the class, from its `class_init`
 * @property_id: the id of the property
 * @pspec: (transfer floating): a property of any type
 * @offset: the field's `G_STRUCT_OFFSET()`, or `G_PRIVATE_OFFSET()` in a private struct
 *
 * Installs @pspec as a property that gets and sets a member of the instance.
 *
 * For an object or a string, the member becomes a managed field. Any other has the C type that
 * `g_object_get()` would fill in: `gboolean`, `int`, `double`, an enum, a pointer to the boxed
 * type, and so on. The object owns a copy of a boxed value and a reference to a variant, and frees
 * them when it is finalized. Each member starts as zero, unless @pspec has `G_PARAM_CONSTRUCT`.
 *
 * The class needs no `set_property` or `get_property` for it. One that has its own calls
 * gc_object_set_managed_property() and gc_object_get_managed_property() in their default case.
 */
void
gc_object_class_install_property (GcObjectClass *klass,
                                  guint property_id,
                                  GParamSpec *pspec,
                                  gssize offset)
{
  g_return_if_fail (GC_IS_OBJECT_CLASS (klass));
  g_return_if_fail (property_id > 0);
  g_return_if_fail (G_IS_PARAM_SPEC (pspec));

  /* The field keeps this reference, in case GLib refuses the property. */
  g_param_spec_ref_sink (pspec);
  if (!declare_property (klass, pspec, offset, G_STRFUNC))
    {
      g_param_spec_unref (pspec);
      return;
    }

  g_object_class_install_property (&klass->parent_class, property_id, pspec);
  if (g_object_class_find_property (&klass->parent_class, pspec->name) == pspec)
    gc_shortcuts_index_property (&klass->parent_class, pspec);
}

static GParamSpec *
find_overridden (GcObjectClass *klass, const char *name)
{
  GParamSpec *pspec = g_object_class_find_property (g_type_class_peek_parent (klass), name);
  g_autofree GType *interfaces = g_type_interfaces (G_TYPE_FROM_CLASS (klass), NULL);

  for (const GType *type = interfaces; pspec == NULL && *type != 0; type++)
    {
      gpointer vtable = g_type_default_interface_ref (*type);

      pspec = g_object_interface_find_property (vtable, name);
      g_type_default_interface_unref (vtable);
    }
  return pspec;
}

/**
 * gc_object_class_override_property: (skip)
 * @klass: the class, from its `class_init`
 * @property_id: the id of the property
 * @name: a property of an interface or a parent class
 * @offset: the field's `G_STRUCT_OFFSET()`, or `G_PRIVATE_OFFSET()` in a private struct
 *
 * Like gc_object_class_install_property(), for a property that the class implements or overrides.
 */
void
gc_object_class_override_property (GcObjectClass *klass,
                                   guint property_id,
                                   const char *name,
                                   gssize offset)
{
  GParamSpec *pspec;

  g_return_if_fail (GC_IS_OBJECT_CLASS (klass));
  g_return_if_fail (property_id > 0);
  g_return_if_fail (name != NULL);

  pspec = find_overridden (klass, name);
  if (pspec == NULL)
    g_critical ("%s: no parent class or interface of %s has a property '%s'", G_STRFUNC,
                G_OBJECT_CLASS_NAME (klass), name);
  else if (declare_property (klass, pspec, offset, G_STRFUNC))
    g_object_class_override_property (&klass->parent_class, property_id, name);
}

/* From the end, so that an override comes before the field that it hides. */
static inline const GcField *
find_field_of (const GcLayout *layout, GParamSpec *pspec)
{
  for (guint i = layout->ends[GC_FIELD_STRING]; i-- > 0;)
    if (layout->fields[i].pspec == pspec)
      return &layout->fields[i];
  return NULL;
}

static const GcValueField *
find_value_of (GObject *object, guint property_id, GParamSpec *pspec)
{
  const GArray *values = gc_layout_get_info (gc_instance_layout ((GcInstance *) object))->values;

  for (guint i = values->len; i-- > 0;)
    if (g_array_index (values, GcValueField, i).pspec == pspec)
      return &g_array_index (values, GcValueField, i);

  G_OBJECT_WARN_INVALID_PROPERTY_ID (object, property_id, pspec);
  return NULL;
}

/* These take any arguments, and leave it to gc_field_find() to say what is wrong with them. */
G_NO_INLINE static const GcWordInfo *
find_word_at (gpointer object, gconstpointer address)
{
  return object != NULL && gc_object_is_managed (object)
             ? gc_layout_find_word (gc_instance_layout (object), object, address)
             : NULL;
}

/* @word is what gc_setter_find_word() has said. */
GC_ALWAYS_INLINE const GcField *
find_field_at (const GcWordInfo *word, gpointer object, gconstpointer address)
{
  if G_UNLIKELY (word == NULL)
    word = find_word_at (object, address);
  return word != NULL && word->field != NULL && word->field->kind != GC_FIELD_STORE ? word->field
                                                                                    : NULL;
}

static const GcValueField *
find_value_at (gpointer object, gconstpointer address)
{
  const GArray *values;

  if (object == NULL || !gc_object_is_managed (object))
    return NULL;

  values = gc_layout_get_info (gc_instance_layout (object))->values;
  for (guint i = 0; i < values->len; i++)
    if (G_STRUCT_MEMBER_P (object, g_array_index (values, GcValueField, i).offset) == address)
      return &g_array_index (values, GcValueField, i);
  return NULL;
}

static inline void
notify (gpointer object, GParamSpec *pspec)
{
  if (pspec != NULL && gc_object_may_have_handlers (object))
    g_object_notify_by_pspec (object, pspec);
}

/* These two take @word as find_field_at() does. */
GC_ALWAYS_INLINE void
notify_field (const GcWordInfo *word, gpointer object, const GcField *field)
{
  if G_UNLIKELY (word == NULL || gc_resident_may_have_handlers (object))
    notify (object, field->pspec);
}

GC_ALWAYS_INLINE gboolean
set_field (const GcWordInfo *word,
           GcFieldKind kind,
           gpointer object,
           gconstpointer address,
           gpointer content)
{
  return kind == GC_FIELD_STRING ? gc_setter_store_string (object, address, content)
                                 : gc_setter_store (word, object, address, content, FALSE);
}

G_NO_INLINE static void
set_value_property (GObject *object, guint property_id, const GValue *value, GParamSpec *pspec)
{
  const GcValueField *field = find_value_of (object, property_id, pspec);

  if (field != NULL && gc_value_field_set (field, object, value) &&
      (pspec->flags & G_PARAM_EXPLICIT_NOTIFY) != 0)
    notify (object, pspec);
}

/**
 * gc_object_set_managed_property: (skip)
 * @object: a `GcObject`
 * @property_id: the id of the property
 * @value: its new value
 * @pspec: the property
 *
 * The `set_property` of a class that has none of its own. Warns of an invalid property id unless
 * @pspec is backed by a member.
 */
void
gc_object_set_managed_property (GObject *object,
                                guint property_id,
                                const GValue *value,
                                GParamSpec *pspec)
{
  const GcWordInfo *word;
  const GcField *field;
  gpointer address;

  g_return_if_fail (object != NULL && gc_object_is_managed (object));

  field = find_field_of (gc_instance_layout ((GcInstance *) object), pspec);
  if (field == NULL)
    {
      set_value_property (object, property_id, value, pspec);
      return;
    }

  /* GLib has checked the type of @value. */
  address = G_STRUCT_MEMBER_P (object, field->offset);
  word = gc_setter_find_word (object, address);
  if (set_field (word, field->kind, object, address, value->data[0].v_pointer) &&
      (pspec->flags & G_PARAM_EXPLICIT_NOTIFY) != 0)
    notify_field (word, object, field);
}

/**
 * gc_object_get_managed_property: (skip)
 * @object: a `GcObject`
 * @property_id: the id of the property
 * @value: where its value goes
 * @pspec: the property
 *
 * The counterpart of gc_object_set_managed_property().
 */
void
gc_object_get_managed_property (GObject *object,
                                guint property_id,
                                GValue *value,
                                GParamSpec *pspec)
{
  const GcField *field;
  gpointer content;

  g_return_if_fail (object != NULL && gc_object_is_managed (object));

  field = find_field_of (gc_instance_layout ((GcInstance *) object), pspec);
  if (field == NULL)
    {
      const GcValueField *value_field = find_value_of (object, property_id, pspec);

      if (value_field != NULL)
        gc_value_field_get (value_field, object, value);
      return;
    }

  gc_world_enter ();
  content = gc_atomic_acquire ((gpointer *) G_STRUCT_MEMBER_P (object, field->offset));
  if (field->kind == GC_FIELD_STRING)
    g_value_set_string (value, content);
  else
    g_value_set_object (value, content);
  gc_world_leave ();
}

G_NO_INLINE static void
notify_value (gpointer object, gconstpointer address)
{
  const GcValueField *field = find_value_at (object, address);

  if (field != NULL)
    notify (object, field->pspec);
  else
    gc_field_find (object, address, "gc_notify_field");
}

/**
 * gc_notify_field: (skip)
 * @object: (type GcObject): the owner of the field
 * @field: the address of one of its managed fields, or of another member that backs a property
 *
 * Emits `notify` for the field's property, if it is one.
 */
void
gc_notify_field (gpointer object, gconstpointer field)
{
  const GcWordInfo *word = gc_setter_find_word (object, field);
  const GcField *found = find_field_at (word, object, field);

  if G_LIKELY (found != NULL)
    notify_field (word, object, found);
  else
    notify_value (object, field);
}

/* What g_object_set() would make of @value: it refuses one that is not valid, or corrects it. */
static gboolean
set_checked (gpointer object, const GcValueField *field, const GValue *value)
{
  GParamSpec *pspec = field->pspec;
  g_auto (GValue) corrected = G_VALUE_INIT;
  g_autofree char *text = NULL;

  if G_LIKELY (g_param_value_is_valid (pspec, value))
    return gc_value_field_set (field, object, value);

  g_value_copy (value, g_value_init (&corrected, pspec->value_type));
  if (!g_param_value_validate (pspec, &corrected) || (pspec->flags & G_PARAM_LAX_VALIDATION) != 0)
    return gc_value_field_set (field, object, &corrected);

  text = g_strdup_value_contents (value);
  g_critical ("gc_update_field: %s is invalid or out of range for the property '%s' of %s", text,
              pspec->name, G_OBJECT_TYPE_NAME (object));
  return FALSE;
}

static gboolean
refuse_size (gpointer object, const char *name, GType type, gsize size)
{
  g_critical ("gc_update_field: wrong type for the field '%s' of %s: it holds %s, but the value "
              "has %" G_GSIZE_FORMAT " bytes",
              name, G_OBJECT_TYPE_NAME (object), g_type_name (type), size);
  return FALSE;
}

G_NO_INLINE static gboolean
update_value (gpointer object, gconstpointer address, gconstpointer content, gsize size)
{
  const GcValueField *field = find_value_at (object, address);
  GVariant *sunk = NULL;
  gboolean has_changed;
  GValue value = G_VALUE_INIT;

  if (field == NULL)
    {
      const GcField *managed = gc_field_find (object, address, "gc_update_field");

      return managed != NULL && refuse_size (object, managed->name, managed->type, size);
    }
  if (field->size != size)
    return refuse_size (object, field->pspec->name, field->pspec->value_type, size);

  gc_value_field_wrap (field, content, &value);

  /* A floating one is used up even if it is not stored. */
  if (field->fundamental == G_TYPE_VARIANT && g_value_get_variant (&value) != NULL)
    sunk = g_variant_ref_sink (g_value_get_variant (&value));

  has_changed = set_checked (object, field, &value);
  g_clear_pointer (&sunk, g_variant_unref);
  if (has_changed)
    notify (object, field->pspec);
  return has_changed;
}

/**
 * gc_update_field: (skip)
 * @object: (type GcObject): the owner of the field
 * @field: the address of one of its managed fields, or of another member that backs a property
 * @value: the address of the new value, which has the member's type
 * @size: the size of that type
 *
 * The body of a setter, for a member of any type. If the new value differs, stores it, as a copy or
 * a reference where the type needs one, and emits `notify`. A number or a variant that the property
 * does not allow is a critical. GC_DEFINE_ACCESSORS() calls this.
 *
 * Returns: whether the member has changed
 *
 * Since: 1.1
 */
gboolean
gc_update_field (gpointer object, gconstpointer field, gconstpointer value, gsize size)
{
  const GcWordInfo *word = gc_setter_find_word (object, field);
  const GcField *found = find_field_at (word, object, field);

  g_return_val_if_fail (value != NULL, FALSE);

  if (found == NULL || size != sizeof (gpointer))
    return update_value (object, field, value, size);
  if (!set_field (word, found->kind, object, field, *(gpointer const *) value))
    return FALSE;

  notify_field (word, object, found);
  return TRUE;
}
