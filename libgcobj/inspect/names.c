#include "inspect/names.h"

#include <string.h>

/* In the number of a link: the rest is the index of an unnamed element, which needs no record. */
#define BARE_ELEMENT (1u << 31)

typedef struct
{
  GPtrArray *values;
  GHashTable *numbers;
} Table;

struct _GcNames
{
  Table texts;
  Table records; /* shapes and links */
};

typedef union
{
  GcShape shape;
  GcLink link;
  guint32 words[3];
} Record;

G_STATIC_ASSERT (sizeof (GcShape) == sizeof (Record) && sizeof (GcLink) == sizeof (Record));

static guint
record_hash (gconstpointer key)
{
  const Record *record = key;

  return (record->words[0] * 31 + record->words[1]) * 1000003 + record->words[2];
}

static gboolean
record_equal (gconstpointer a, gconstpointer b)
{
  return memcmp (a, b, sizeof (Record)) == 0;
}

static void
table_init (Table *table, GHashFunc hash, GEqualFunc equal)
{
  table->values = g_ptr_array_new_with_free_func (g_free);
  table->numbers = g_hash_table_new (hash, equal);
  g_ptr_array_add (table->values, NULL);
}

static void
table_clear (Table *table)
{
  g_hash_table_unref (table->numbers);
  g_ptr_array_unref (table->values);
}

static guint32
table_add (Table *table, gconstpointer value, gsize size)
{
  guint32 number = GPOINTER_TO_UINT (g_hash_table_lookup (table->numbers, value));

  if (number == 0)
    {
      gpointer copy = g_memdup2 (value, size);

      number = table->values->len;
      g_ptr_array_add (table->values, copy);
      g_hash_table_insert (table->numbers, copy, GUINT_TO_POINTER (number));
    }
  return number;
}

GcNames *
gc_names_new (void)
{
  GcNames *names = g_atomic_rc_box_new (GcNames);

  table_init (&names->texts, g_str_hash, g_str_equal);
  table_init (&names->records, record_hash, record_equal);
  return names;
}

GcNames *
gc_names_ref (GcNames *names)
{
  return g_atomic_rc_box_acquire (names);
}

static void
names_clear (gpointer data)
{
  GcNames *names = data;

  table_clear (&names->texts);
  table_clear (&names->records);
}

void
gc_names_unref (GcNames *names)
{
  g_atomic_rc_box_release_full (names, names_clear);
}

GcText
gc_names_add_text (GcNames *names, const char *text)
{
  g_autofree char *repaired = NULL;

  if (text == NULL)
    return 0;
  if (g_utf8_validate (text, -1, NULL))
    return table_add (&names->texts, text, strlen (text) + 1);

  repaired = g_utf8_make_valid (text, -1);
  return table_add (&names->texts, repaired, strlen (repaired) + 1);
}

guint32
gc_names_add_shape (GcNames *names, GcShapeKind kind, const char *type, const char *label)
{
  Record record = { .shape = { kind, gc_names_add_text (names, type), 0 } };

  record.shape.label = gc_names_add_text (names, label);
  return table_add (&names->records, &record, sizeof record);
}

guint32
gc_names_add_link (GcNames *names, GcLinkKind kind, const char *name, gssize index)
{
  Record record = { .link = { kind, gc_names_add_text (names, name), -1 } };

  if (index >= 0 && index <= G_MAXINT32)
    {
      if (kind == GC_LINK_ELEMENT && name == NULL)
        return BARE_ELEMENT | (guint32) index;
      record.link.index = (gint32) index;
    }
  return table_add (&names->records, &record, sizeof record);
}

const char *
gc_names_get_text (const GcNames *names, GcText text)
{
  return names->texts.values->pdata[text];
}

GcShape
gc_names_get_shape (const GcNames *names, guint32 shape)
{
  return ((const Record *) names->records.values->pdata[shape])->shape;
}

GcLink
gc_names_get_link (const GcNames *names, guint32 link)
{
  if (link & BARE_ELEMENT)
    return (GcLink){ GC_LINK_ELEMENT, 0, (gint32) (link & ~BARE_ELEMENT) };
  return ((const Record *) names->records.values->pdata[link])->link;
}
