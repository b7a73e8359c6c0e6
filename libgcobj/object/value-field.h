/* Members that back a property and that the collector does not trace: numbers, and the boxed
 * values, variants and parameter specifications that an object owns. */
#pragma once

#include <glib-object.h>

typedef struct
{
  GParamSpec *pspec;
  gssize offset;
  GType fundamental;
  guint size;
  gboolean is_owned; /* has to be freed with the object */
} GcValueField;

/* Returns FALSE if no member can hold the values of @pspec. */
gboolean gc_value_field_init (GcValueField *field, GParamSpec *pspec, gssize offset);

/* Makes @value, which is zeroed, show the C value at @address. It borrows, and is never unset. */
void gc_value_field_wrap (const GcValueField *field, gconstpointer address, GValue *value);

/* Returns whether the member has changed. Freeing the former value may run user code. */
gboolean gc_value_field_set (const GcValueField *field, gpointer object, const GValue *value);
void gc_value_field_get (const GcValueField *field, gpointer object, GValue *value);
void gc_value_field_clear (const GcValueField *field, gpointer object);
