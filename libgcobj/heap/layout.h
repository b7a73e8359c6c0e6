/* What the collector knows of a class. A layout is sealed by the class's first instance; after that
 * it neither changes nor goes away, so any thread may read it. */
#pragma once

#include "heap/pool.h"

typedef enum
{
  GC_FIELD_OBJECT,
  GC_FIELD_STRING,
  GC_FIELD_STORE,
  GC_N_FIELD_KINDS
} GcFieldKind;

#define GC_LAYOUT_N_ANCESTORS 8

typedef struct
{
  GcFieldKind kind;
  guint depth; /* where `type` would be among a layout's ancestors, or 0 */
  GType type;
  const GcLayout *accepted; /* the last one that passed a full type check */
  gssize offset;            /* or the index of a binding's slot */
  const char *name;
  GParamSpec *pspec; /* if it is a property */
} GcField;

struct _GcLayout
{
  guint32 private_size;
  guint32 size; /* with the private data */

  /* The fields' offsets, by kind: those of kind K end at ends[K]. */
  const gint32 *offsets;
  guint16 ends[GC_N_FIELD_KINDS];

  guint8 has_dispose; /* of its own */
  guint8 has_finalize;
  guint8 has_trace;

  GcField **field_at;                     /* by word, from the start of the private data */
  GType ancestors[GC_LAYOUT_N_ANCESTORS]; /* by g_type_depth() */
  GType type;
  GcField *fields; /* in the order of `offsets` */
  GcField *slots;
  guint n_slots;
};

/* The field at the address @field of @object, or NULL. */
static inline GcField *
gc_layout_find_field (const GcLayout *layout, gconstpointer object, gconstpointer field)
{
  guintptr position = (guintptr) field - (guintptr) object + layout->private_size;

  if (position >= layout->size || position % sizeof (gpointer) != 0)
    return NULL;
  return layout->field_at[position / sizeof (gpointer)];
}

static inline gpointer *
gc_layout_field_address (const GcLayout *layout, gconstpointer object, guint index)
{
  return (gpointer *) ((const char *) object + layout->offsets[index]);
}

#define GC_FOREACH_FIELD(index, layout, kind)                                                      \
  for (guint index = (kind) == 0 ? 0 : (layout)->ends[MAX (kind, 1) - 1];                          \
       index < (layout)->ends[kind]; index++)
