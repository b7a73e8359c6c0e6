/* The model on GObject. Its dispose is right, and never runs: each link owns a reference, so a
 * parent and its child keep each other. */

#include "model.h"

G_DECLARE_FINAL_TYPE (PlainEntry, plain_entry, PLAIN, ENTRY, GObject)

struct _PlainEntry
{
  GObject parent_instance;
  PlainEntry *parent;
  PlainEntry *previous;
  PlainEntry *next;
  GPtrArray *children;
  GHashTable *by_name;
  char *name;
  guint64 bytes;
};

G_DEFINE_FINAL_TYPE (PlainEntry, plain_entry, G_TYPE_OBJECT)

static gsize n_live;

static void
plain_entry_dispose (GObject *object)
{
  PlainEntry *self = PLAIN_ENTRY (object);

  g_clear_object (&self->parent);
  g_clear_object (&self->previous);
  g_clear_object (&self->next);
  g_clear_pointer (&self->by_name, g_hash_table_unref);
  g_clear_pointer (&self->children, g_ptr_array_unref);
  G_OBJECT_CLASS (plain_entry_parent_class)->dispose (object);
}

static void
plain_entry_finalize (GObject *object)
{
  g_free (PLAIN_ENTRY (object)->name);
  n_live--;
  G_OBJECT_CLASS (plain_entry_parent_class)->finalize (object);
}

static void
plain_entry_class_init (PlainEntryClass *klass)
{
  G_OBJECT_CLASS (klass)->dispose = plain_entry_dispose;
  G_OBJECT_CLASS (klass)->finalize = plain_entry_finalize;
}

static void
plain_entry_init (PlainEntry *self)
{
  n_live++;
}

static void
append_child (PlainEntry *self, PlainEntry *child)
{
  if (self->children == NULL)
    {
      self->children = g_ptr_array_new_with_free_func (g_object_unref);
      self->by_name = g_hash_table_new (g_str_hash, g_str_equal);
    }
  else
    {
      PlainEntry *last = g_ptr_array_index (self->children, self->children->len - 1);

      g_set_object (&last->next, child);
      g_set_object (&child->previous, last);
    }

  g_set_object (&child->parent, self);
  g_ptr_array_add (self->children, g_object_ref (child));
  g_hash_table_insert (self->by_name, child->name, child);
}

static gpointer
add (gpointer parent, const char *name, guint64 bytes)
{
  PlainEntry *entry = g_object_new (plain_entry_get_type (), NULL);

  entry->name = g_strdup (name);
  entry->bytes = bytes;
  if (parent != NULL)
    append_child (parent, entry);
  return entry;
}

static gpointer
find (gpointer folder, const char *name)
{
  GHashTable *by_name = PLAIN_ENTRY (folder)->by_name;

  return by_name != NULL ? g_hash_table_lookup (by_name, name) : NULL;
}

static EntryView
view (gpointer entry)
{
  PlainEntry *self = entry;

  return (EntryView){ self->parent, self->next,
                      self->children != NULL ? g_ptr_array_index (self->children, 0) : NULL,
                      self->bytes };
}

static gsize
count_live (void)
{
  return n_live;
}

const Model plain_model = { add, find, view, count_live };
