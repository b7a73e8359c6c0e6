#pragma once

#if !defined(GCOBJ_INSIDE) && !defined(GCOBJ_COMPILATION)
#error "Only <gcobj.h> can be included directly."
#endif

#include "gc-object.h"

G_BEGIN_DECLS

/**
 * GC_FIELD:
 * @type: a pointer to a `GObject` type, `const char *`, or the C type of any other property
 * @name: the name of the member
 *
 * Declares a managed field in an instance or private struct. It reads as a plain member, and an
 * assignment to it does not compile. The class must also declare it to the collector, with
 * gc_object_class_add_field() or gc_object_class_install_property().
 */
#define GC_FIELD(type, name) type const name

GCOBJ_AVAILABLE_IN_ALL
gboolean gc_set_field (gpointer object, gconstpointer field, gpointer value);

GCOBJ_AVAILABLE_IN_ALL
gboolean gc_take_field (gpointer object, gconstpointer field, gpointer value);

GCOBJ_AVAILABLE_IN_ALL
gboolean gc_set_string_field (gpointer object, gconstpointer field, const char *text);

GCOBJ_AVAILABLE_IN_ALL
void gc_notify_field (gpointer object, gconstpointer field);

GCOBJ_AVAILABLE_IN_ALL
gboolean gc_update_field (gpointer object, gconstpointer field, gconstpointer value, gsize size);

#ifndef __GI_SCANNER__
#define _GC_DEFINE_ACCESSORS(TypeName, type_name, FieldType, field, owner, update)                 \
  FieldType type_name##_get_##field (TypeName *self);                                              \
  void type_name##_set_##field (TypeName *self, FieldType value);                                  \
                                                                                                   \
  FieldType type_name##_get_##field (TypeName *self)                                               \
  {                                                                                                \
    g_return_val_if_fail (G_TYPE_CHECK_INSTANCE_TYPE (self, type_name##_get_type ()),              \
                          (FieldType) 0);                                                          \
    return (owner)->field;                                                                         \
  }                                                                                                \
                                                                                                   \
  void type_name##_set_##field (TypeName *self, FieldType value)                                   \
  {                                                                                                \
    G_STATIC_ASSERT (sizeof (FieldType) == sizeof (__typeof__ ((owner)->field)));                  \
    g_return_if_fail (G_TYPE_CHECK_INSTANCE_TYPE (self, type_name##_get_type ()));                 \
    update (self, &(owner)->field, value, FieldType);                                              \
  }

#define _GC_UPDATE(object, field, value, FieldType)                                                \
  gc_update_field (object, field, &(value), sizeof (FieldType))

#define _GC_UPDATE_STRING(object, field, value, FieldType)                                         \
  if (gc_set_string_field (object, field, value))                                                  \
  gc_notify_field (object, field)

#define _GC_PRIVATE(TypeName, type_name)                                                           \
  ((TypeName##Private *) type_name##_get_instance_private (self))
#endif

/**
 * GC_DEFINE_ACCESSORS:
 * @TypeName: the name of the type, in camel case
 * @type_name: the name of the type, in lower case with underscores
 * @FieldType: the C type of the field
 * @field: a managed object field of the instance struct, or a member that backs a property
 *
 * Defines `type_name_get_field()` (transfer none) and `type_name_set_field()`. The setter checks
 * the value, stores it if it differs, and then notifies if the field is a property.
 */
#define GC_DEFINE_ACCESSORS(TypeName, type_name, FieldType, field)                                 \
  _GC_DEFINE_ACCESSORS (TypeName, type_name, FieldType, field, self, _GC_UPDATE)

/**
 * GC_DEFINE_STRING_ACCESSORS:
 * @TypeName: the name of the type, in camel case
 * @type_name: the name of the type, in lower case with underscores
 * @field: a managed string field of the instance struct
 *
 * Like GC_DEFINE_ACCESSORS(), for a managed string.
 */
#define GC_DEFINE_STRING_ACCESSORS(TypeName, type_name, field)                                     \
  _GC_DEFINE_ACCESSORS (TypeName, type_name, const char *, field, self, _GC_UPDATE_STRING)

/**
 * GC_DEFINE_PRIVATE_ACCESSORS:
 * @TypeName: the name of the type, in camel case
 * @type_name: the name of the type, in lower case with underscores
 * @FieldType: the C type of the field
 * @field: such a member of the private struct
 *
 * Like GC_DEFINE_ACCESSORS(), for a field of `TypeNamePrivate`.
 */
#define GC_DEFINE_PRIVATE_ACCESSORS(TypeName, type_name, FieldType, field)                         \
  _GC_DEFINE_ACCESSORS (TypeName, type_name, FieldType, field, _GC_PRIVATE (TypeName, type_name),  \
                        _GC_UPDATE)

/**
 * GC_DEFINE_PRIVATE_STRING_ACCESSORS:
 * @TypeName: the name of the type, in camel case
 * @type_name: the name of the type, in lower case with underscores
 * @field: a managed string field of the private struct
 *
 * Like GC_DEFINE_STRING_ACCESSORS(), for a field of `TypeNamePrivate`.
 */
#define GC_DEFINE_PRIVATE_STRING_ACCESSORS(TypeName, type_name, field)                             \
  _GC_DEFINE_ACCESSORS (TypeName, type_name, const char *, field,                                  \
                        _GC_PRIVATE (TypeName, type_name), _GC_UPDATE_STRING)

G_END_DECLS
