/* The model on GcObject. Compare plain-entry.c: this one has no dispose and no finalize. */

#include <gcobj.h>

#include "model.h"

G_DECLARE_FINAL_TYPE (ManagedEntry, managed_entry, MANAGED, ENTRY, GcObject)

struct _ManagedEntry
{
  GcObject parent_instance;
  GC_FIELD (ManagedEntry *, parent);
  GC_FIELD (ManagedEntry *, previous);
  GC_FIELD (ManagedEntry *, next);
  GC_FIELD (GcArray *, children);
  GC_FIELD (GcMap *, by_name);
  GC_FIELD (const char *, name);
  guint64 bytes;
};

GC_DEFINE_FINAL_TYPE (ManagedEntry, managed_entry, GC_TYPE_OBJECT)

static void
managed_entry_class_init (ManagedEntryClass *klass)
{
  GcObjectClass *gc_class = GC_OBJECT_CLASS (klass);
  GType entry = G_TYPE_FROM_CLASS (klass);

  gc_object_class_add_field (gc_class, "parent", entry, G_STRUCT_OFFSET (ManagedEntry, parent));
  gc_object_class_add_field (gc_class, "previous", entry, G_STRUCT_OFFSET (ManagedEntry, previous));
  gc_object_class_add_field (gc_class, "next", entry, G_STRUCT_OFFSET (ManagedEntry, next));
  gc_object_class_add_field (gc_class, "children", GC_TYPE_ARRAY,
                             G_STRUCT_OFFSET (ManagedEntry, children));
  gc_object_class_add_field (gc_class, "by-name", GC_TYPE_MAP,
                             G_STRUCT_OFFSET (ManagedEntry, by_name));
  gc_object_class_add_field (gc_class, "name", G_TYPE_STRING, G_STRUCT_OFFSET (ManagedEntry, name));
}

static void
managed_entry_init (ManagedEntry *self)
{
}

static void
append_child (ManagedEntry *self, ManagedEntry *child)
{
  if (self->children == NULL)
    {
      gc_take_field (self, &self->children, gc_array_new (managed_entry_get_type ()));
      gc_take_field (self, &self->by_name, gc_map_new (G_TYPE_STRING, managed_entry_get_type ()));
    }
  else
    {
      ManagedEntry *last = gc_array_get (self->children, gc_array_get_length (self->children) - 1);

      gc_set_field (last, &last->next, child);
      gc_set_field (child, &child->previous, last);
    }

  gc_set_field (child, &child->parent, self);
  gc_array_append (self->children, child);
  gc_map_insert (self->by_name, child->name, child);
}

static gpointer
add (gpointer parent, const char *name, guint64 bytes)
{
  ManagedEntry *entry = gc_object_new (managed_entry_get_type ());

  gc_set_string_field (entry, &entry->name, name);
  entry->bytes = bytes;
  if (parent != NULL)
    append_child (parent, entry);
  return entry;
}

static gpointer
find (gpointer folder, const char *name)
{
  GcMap *by_name = MANAGED_ENTRY (folder)->by_name;

  return by_name != NULL ? gc_map_lookup (by_name, name) : NULL;
}

static EntryView
view (gpointer entry)
{
  ManagedEntry *self = entry;

  return (EntryView){ self->parent, self->next,
                      self->children != NULL ? gc_array_get (self->children, 0) : NULL,
                      self->bytes };
}

static gsize
count_live (void)
{
  return gc_heap_count_instances (gc_heap_get_default (), managed_entry_get_type ());
}

const Model managed_model = { add, find, view, count_live };
