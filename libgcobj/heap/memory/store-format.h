/* A backing store, and the words in it. heap/store.h has the calls that change one. */
#pragma once

#include <glib.h>

/* 0, an object, or a tagged managed string or integer. */
typedef guintptr GcWord;

#define GC_WORD_TAG_MASK ((GcWord) 3)
#define GC_WORD_TAG_STRING ((GcWord) 1)
#define GC_WORD_TAG_INTEGER ((GcWord) 2)

typedef struct
{
  guint32 capacity;
  guint32 length; /* for the owner's use, as is `spare`; both survive a resize */
  guint32 spare;
  guint32 shaded_in; /* the marking cycle that has seen every word; the collector's */
  GcWord words[];    /* read directly, written through heap/store.h */
} GcStore;

#define GC_STORE_MAX_CAPACITY (MIN (G_MAXUINT32, G_MAXSIZE / 16))

static inline GcWord
gc_word_from_integer (gsize value)
{
  return value << 2 | GC_WORD_TAG_INTEGER;
}

static inline gsize
gc_word_to_integer (GcWord word)
{
  return word >> 2;
}

static inline gboolean
gc_word_is_object (GcWord word)
{
  return word != 0 && (word & GC_WORD_TAG_MASK) == 0;
}

/* The object or the string. */
static inline gpointer
gc_word_to_pointer (GcWord word)
{
  return (gpointer) (word & ~GC_WORD_TAG_MASK);
}
