/* Properties that are backed by managed fields. */

#include "gc-field.h"
#include "object/gc-object-class-private.h"
#include "heap/memory/guest.h"
#include "heap/base/world.h"

static gboolean
declare_property (GcObjectClass *klass, GParamSpec *pspec, gssize offset, const char *caller)
{
  GParamSpec *target = g_param_spec_get_redirect_target (pspec);
  GcField field = { .name = pspec->name, .type = pspec->value_type, .offset = offset };

  /* GLib hands set_property() the original of an overridden property. */
  field.pspec = target != NULL ? target : pspec;
  return gc_class_declare_field (klass, field, caller);
}

/**
 * gc_object_class_install_property: (skip)
 * @klass: the class, from its `class_init`
 * @property_id: the id of the property
 * @pspec: (transfer floating): an object or string property
 * @offset: the field's `G_STRUCT_OFFSET()`, or `G_PRIVATE_OFFSET()` in a private struct
 *
 * Declares a managed field and installs @pspec as a property that gets and sets it.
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
  if (declare_property (klass, pspec, offset, G_STRFUNC))
    g_object_class_install_property (&klass->parent_class, property_id, pspec);
  else
    g_param_spec_unref (pspec);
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
 * @name: an object or string property of an interface or a parent class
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
static const GcField *
find_property (GObject *object, guint property_id, GParamSpec *pspec)
{
  const GcLayout *layout = gc_instance_layout ((GcInstance *) object);

  for (guint i = layout->ends[GC_FIELD_STRING]; i-- > 0;)
    if (layout->fields[i].pspec == pspec)
      return &layout->fields[i];

  G_OBJECT_WARN_INVALID_PROPERTY_ID (object, property_id, pspec);
  return NULL;
}

/**
 * gc_object_set_managed_property: (skip)
 * @object: a `GcObject`
 * @property_id: the id of the property
 * @value: its new value
 * @pspec: the property
 *
 * The `set_property` of a class that has none of its own. Warns of an invalid property id unless
 * @pspec is backed by a managed field.
 */
void
gc_object_set_managed_property (GObject *object,
                                guint property_id,
                                const GValue *value,
                                GParamSpec *pspec)
{
  const GcField *field;
  gpointer address;
  gboolean has_changed;

  g_return_if_fail (object != NULL && gc_object_is_managed (object));

  field = find_property (object, property_id, pspec);
  if (field == NULL)
    return;

  address = G_STRUCT_MEMBER_P (object, field->offset);
  if (field->kind == GC_FIELD_STRING)
    has_changed = gc_set_string_field (object, address, g_value_get_string (value));
  else
    has_changed = gc_set_field (object, address, g_value_get_object (value));

  if (has_changed && (pspec->flags & G_PARAM_EXPLICIT_NOTIFY) != 0)
    gc_notify_field (object, address);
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

  field = find_property (object, property_id, pspec);
  if (field == NULL)
    return;

  gc_world_enter ();
  content = gc_atomic_acquire ((gpointer *) G_STRUCT_MEMBER_P (object, field->offset));
  if (field->kind == GC_FIELD_STRING)
    g_value_set_string (value, content);
  else
    g_value_set_object (value, content);
  gc_world_leave ();
}
