#include "object/value-field.h"

/* Each fundamental type that is stored by assignment, its C type, and its name in GValue's API. */
#define FOREACH_NUMBER(macro)                                                                      \
  macro (G_TYPE_CHAR, gint8, schar);                                                               \
  macro (G_TYPE_UCHAR, guchar, uchar);                                                             \
  macro (G_TYPE_BOOLEAN, gboolean, boolean);                                                       \
  macro (G_TYPE_INT, int, int);                                                                    \
  macro (G_TYPE_UINT, guint, uint);                                                                \
  macro (G_TYPE_LONG, long, long);                                                                 \
  macro (G_TYPE_ULONG, gulong, ulong);                                                             \
  macro (G_TYPE_INT64, gint64, int64);                                                             \
  macro (G_TYPE_UINT64, guint64, uint64);                                                          \
  macro (G_TYPE_ENUM, int, enum);                                                                  \
  macro (G_TYPE_FLAGS, guint, flags);                                                              \
  macro (G_TYPE_FLOAT, float, float);                                                              \
  macro (G_TYPE_DOUBLE, double, double);                                                           \
  macro (G_TYPE_POINTER, gpointer, pointer) /* and GType */

gboolean
gc_value_field_init (GcValueField *field, GParamSpec *pspec, gssize offset)
{
  *field = (GcValueField){ pspec, offset, G_TYPE_FUNDAMENTAL (pspec->value_type) };

#define DESCRIBE(type, CType, name)                                                                \
  case type:                                                                                       \
    field->size = sizeof (CType);                                                                  \
    return TRUE

  switch (field->fundamental)
    {
      FOREACH_NUMBER (DESCRIBE);
    case G_TYPE_BOXED:
    case G_TYPE_VARIANT:
    case G_TYPE_PARAM:
      field->size = sizeof (gpointer);
      field->is_owned = TRUE;
      return TRUE;
    default:
      return FALSE;
    }
}

void
gc_value_field_wrap (const GcValueField *field, gconstpointer address, GValue *value)
{
  value->g_type = field->pspec->value_type;

#define WRAP(type, CType, name)                                                                    \
  case type:                                                                                       \
    g_value_set_##name (value, *(CType const *) address);                                          \
    break

  switch (field->fundamental)
    {
      FOREACH_NUMBER (WRAP);
    default:
      value->data[0].v_pointer = *(gpointer const *) address;
    }
}

static gpointer
copy (const GcValueField *field, gpointer content)
{
  if (content == NULL)
    return NULL;
  if (field->fundamental == G_TYPE_VARIANT)
    return g_variant_ref_sink (content);
  if (field->fundamental == G_TYPE_PARAM)
    return g_param_spec_ref (content);
  return g_boxed_copy (field->pspec->value_type, content);
}

static void
release (const GcValueField *field, gpointer content)
{
  if (content == NULL)
    return;

  if (field->fundamental == G_TYPE_VARIANT)
    g_variant_unref (content);
  else if (field->fundamental == G_TYPE_PARAM)
    g_param_spec_unref (content);
  else
    g_boxed_free (field->pspec->value_type, content);
}

/* GLib has no comparison of boxed values in general. */
static gboolean
are_equal (GType type, gconstpointer a, gconstpointer b)
{
  if (a == b || a == NULL || b == NULL)
    return a == b;
  if (type == G_TYPE_VARIANT)
    return g_variant_equal (a, b);
  if (type == G_TYPE_STRV)
    return g_strv_equal (a, b);
  return type == G_TYPE_BYTES && g_bytes_equal (a, b);
}

/* The new value may be a part of the former one, and freeing that may read the member. */
static gboolean
replace (const GcValueField *field, gpointer *member, gpointer content)
{
  gpointer before = *member;

  if (are_equal (field->pspec->value_type, before, content))
    return FALSE;

  *member = copy (field, content);
  release (field, before);
  return TRUE;
}

gboolean
gc_value_field_set (const GcValueField *field, gpointer object, const GValue *value)
{
  gpointer member = G_STRUCT_MEMBER_P (object, field->offset);

#define SET(type, CType, name)                                                                     \
  case type:                                                                                       \
    if (*(CType *) member == g_value_get_##name (value))                                           \
      return FALSE;                                                                                \
    *(CType *) member = g_value_get_##name (value);                                                \
    return TRUE

  switch (field->fundamental)
    {
      FOREACH_NUMBER (SET);
    default:
      return replace (field, member, value->data[0].v_pointer);
    }
}

void
gc_value_field_get (const GcValueField *field, gpointer object, GValue *value)
{
  GValue borrowed = G_VALUE_INIT;

  gc_value_field_wrap (field, G_STRUCT_MEMBER_P (object, field->offset), &borrowed);
  g_value_copy (&borrowed, value);
}

void
gc_value_field_clear (const GcValueField *field, gpointer object)
{
  if (field->is_owned)
    replace (field, G_STRUCT_MEMBER_P (object, field->offset), NULL);
}
