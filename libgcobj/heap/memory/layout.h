/* What the collector knows of a class. A layout is sealed by the class's first instance; after that
 * it neither changes nor goes away, so any thread may read it. */
#pragma once

#include <glib-object.h>

#include "heap/memory/pool.h"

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
  GType type;
  gssize offset; /* or the index of a binding's slot */
  const char *name;
  GParamSpec *pspec; /* if it is a property */
} GcField;

/* One word of an instance, as a setter looks it up. */
typedef struct
{
  GType type;               /* 0 unless it is an object field */
  gsize depth;              /* where `type` would be among a layout's ancestors, or 0 */
  const GcLayout *accepted; /* with a depth of 0: the last one that passed a full type check */
  GcField *field;           /* NULL unless it is a field */
} GcWordInfo;

struct _GcLayout
{
  gsize private_size;
  gsize n_words;
  GcWordInfo *words;                      /* from the start of the private data */
  GType ancestors[GC_LAYOUT_N_ANCESTORS]; /* by g_type_depth() */
  gsize size;                             /* with the private data */

  /* The fields' offsets, by kind: those of kind K end at ends[K]. */
  const gint32 *offsets;
  guint16 ends[GC_N_FIELD_KINDS];

  guint8 has_dispose; /* of its own */
  guint8 has_finalize;
  guint8 has_trace;

  /* GLib does not note a handler for one of these in the header. Ends with 0; NULL if none. */
  const guint *interface_signals;

  GType type;
  GcField *fields; /* in the order of `offsets` */
  GcField *slots;
  guint n_slots;
};

/* The word at @address of @object, or NULL if it has none there. */
static inline GcWordInfo *
gc_layout_find_word (const GcLayout *layout, gconstpointer object, gconstpointer address)
{
  const guint shift = GLIB_SIZEOF_VOID_P < 8 ? 2 : 3;
  guintptr position = (guintptr) address - (guintptr) object + layout->private_size;

  /* A rotation, so that an address between two words is out of range too. */
  position = position >> shift | position << (GLIB_SIZEOF_VOID_P * 8 - shift);
  return position < layout->n_words ? &layout->words[position] : NULL;
}

static inline gpointer *
gc_layout_field_address (const GcLayout *layout, gconstpointer object, guint index)
{
  return (gpointer *) ((const char *) object + layout->offsets[index]);
}

#define GC_FOREACH_FIELD(index, layout, kind)                                                      \
  for (guint index = (kind) == 0 ? 0 : (layout)->ends[MAX (kind, 1) - 1];                          \
       index < (layout)->ends[kind]; index++)
