/* What the library records about each class derived from GcObject. */
#pragma once

#include "gc-object.h"
#include "heap/memory/instance.h"
#include "object/value-field.h"

/* The distinct implementations of dispose or finalize, from GcObject's outwards. */
typedef struct
{
  GObjectFinalizeFunc *funcs;
  guint length;
} GcChain;

typedef struct
{
  GInstanceInitFunc func;
  GTypeClass *klass; /* the class that it belongs to */
} GcInitializer;

typedef struct _GcClassInfo GcClassInfo;

struct _GcClassInfo
{
  /* These are valid once the class is sealed. */
  GcPool pool;
  GcInitializer *initializers;
  guint n_initializers;
  gboolean is_resident;
  gboolean has_construct_properties;
  GcLayout layout;
  GcChain dispose;
  GcChain finalize;

  GcObjectClass *klass;
  GcClassInfo *parent;
  GArray *fields; /* GcField, in the order of declaration, the parent's first */
  GArray *slots;
  GArray *values; /* GcValueField, likewise */
  gboolean has_subclass;
  gboolean is_sealed;
};

/* Gives each class an info of its own. */
void gc_object_base_init (gpointer g_class);

void gc_class_seal (GcClassInfo *info);

static inline GcClassInfo *
gc_class_info_sealed (gpointer klass)
{
  GcClassInfo *info = ((GcObjectClass *) klass)->priv;

  if G_UNLIKELY (!gc_atomic_acquire (&info->is_sealed))
    gc_class_seal (info);
  return info;
}

/* An instance's class is always sealed. */
static inline GcClassInfo *
gc_object_get_info (gconstpointer object)
{
  return ((GcObjectClass *) ((const GTypeInstance *) object)->g_class)->priv;
}

/* Unlike the class in the instance, its layout is final while the initializers run. */
static inline const GcClassInfo *
gc_layout_get_info (const GcLayout *layout)
{
  return (const GcClassInfo *) ((const char *) layout - G_STRUCT_OFFSET (GcClassInfo, layout));
}

/* Whether a field of @type is an object or string field. */
gboolean gc_type_is_traced (GType type);

/* These return FALSE after a critical that begins with @caller. */
gboolean gc_class_declare_field (GcObjectClass *klass, GcField field, const char *caller);
gboolean
gc_class_declare_value (GcObjectClass *klass, GParamSpec *pspec, gssize offset, const char *caller);

/* The object or string field at @address, or NULL after such a critical. */
const GcField *gc_field_find (gpointer object, gconstpointer address, const char *caller);

/* Whether @value, which is not NULL, may go into @field. If not, a critical says why. */
gboolean
gc_field_accepts (const GcField *field, GObject *owner, gpointer value, const char *caller);

GObject *gc_object_constructor (GType type, guint n_params, GObjectConstructParam *params);
