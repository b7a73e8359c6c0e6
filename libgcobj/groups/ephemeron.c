#include "groups/ephemeron.h"

#include "groups/bridge-list.h"
#include "heap/base/group-hooks.h"
#include "heap/teardown/hold.h"
#include "heap/walk.h"

typedef struct
{
  GList link;      /* in the key's record */
  GHashTable *map; /* NULL once it has left the map */
  GcRecord *key;   /* NULL once it has left the key, which is never before that */
  GObject *value;
  int n_refs;
} GcEphemeron;

static void
entry_ref (gpointer node)
{
  GcEphemeron *entry = node;

  g_atomic_int_inc (&entry->n_refs);
}

static void
entry_unref (gpointer node)
{
  GcEphemeron *entry = node;

  if (g_atomic_int_dec_and_test (&entry->n_refs))
    {
      guint n_bridges = gc_bridges_step_aside ();

      gc_hold_drop_foreign (entry->value);
      gc_bridges_step_back (n_bridges);
      g_free (entry);
    }
}

/* Locked. The key's reference remains, so this one is not the last. */
static void
leave_map (GcEphemeron *entry, const GcRecord *key)
{
  if (entry->map != NULL)
    {
      g_hash_table_remove (g_steal_pointer (&entry->map), key->object);
      g_atomic_int_add (&entry->n_refs, -1);
    }
}

/* Locked. Moves the key's reference into @removed. */
static void
remove_entry (GcEphemeron *entry, GQueue *removed)
{
  g_assert (entry->key != NULL);
  leave_map (entry, entry->key);
  g_queue_unlink (&entry->key->entries, &entry->link);
  g_queue_push_tail_link (removed, &entry->link);
  entry->key = NULL;
}

static void
unlock_and_release (GQueue *removed)
{
  GList *link;

  gc_records_unlock ();
  while ((link = g_queue_pop_head_link (removed)) != NULL)
    entry_unref (link->data);
}

static gsize
entry_count (gpointer node)
{
  GcEphemeron *entry = node;

  return g_atomic_int_get (&entry->n_refs);
}

static void
entry_trace (gpointer node, GcVisitor *visitor)
{
  GcEphemeron *entry = node;

  gc_visitor_visit (visitor, "value", entry->value);
}

static char *
entry_describe (gpointer node)
{
  return g_strdup ("GcWeakMap entry");
}

static gsize
entry_size (gpointer node)
{
  return sizeof (GcEphemeron);
}

static void
entry_clear (gpointer node)
{
  GcEphemeron *entry = node;
  GQueue removed = G_QUEUE_INIT;

  gc_records_lock ();
  if (entry->key != NULL)
    remove_entry (entry, &removed);
  unlock_and_release (&removed);
}

static const GcNodeKind entry_kind = {
  .count = entry_count,
  .trace = entry_trace,
  .pin = entry_ref,
  .unpin = entry_unref,
  .describe = entry_describe,
  .size = entry_size,
  .clear = entry_clear,
  .is_ephemeron = TRUE,
  .is_shallow = TRUE,
};

static void
key_disposed (gpointer data, GObject *where_the_key_was)
{
  GcRecord *key = data;
  GQueue removed = G_QUEUE_INIT;

  gc_records_lock ();
  key->reports_dispose = FALSE;
  while (key->entries.head != NULL)
    remove_entry (key->entries.head->data, &removed);
  unlock_and_release (&removed);
  gc_record_unref (key);
}

/* Locked. */
static void
insert_entry (GcEphemeron *entry)
{
  GcRecord *key = entry->key;

  g_hash_table_insert (entry->map, key->object, entry);
  g_queue_push_tail_link (&key->entries, &entry->link);
  if (!key->reports_dispose)
    {
      key->reports_dispose = TRUE;
      g_object_weak_ref (key->object, key_disposed, gc_record_ref (key));
    }
}

gboolean
gc_ephemerons_set (GHashTable *map, GObject *key, GObject *value)
{
  GQueue removed = G_QUEUE_INIT;
  GcEphemeron *entry = NULL;
  GcEphemeron *old;

  if (value != NULL)
    {
      gc_expect_clear_weak (key);
      entry = g_new (GcEphemeron, 1);
      *entry = (GcEphemeron){ { entry }, map, gc_record_watch (key), g_object_ref (value), 2 };
    }

  gc_records_lock ();
  old = g_hash_table_lookup (map, key);
  if (old != NULL)
    remove_entry (old, &removed);
  if (entry != NULL)
    insert_entry (entry);
  unlock_and_release (&removed);
  return old != NULL;
}

GObject *
gc_ephemerons_dup_value (GHashTable *map, GObject *key)
{
  GcEphemeron *entry;
  GObject *value;

  gc_records_lock ();
  entry = g_hash_table_lookup (map, key);
  if (entry != NULL)
    entry_ref (entry);
  gc_records_unlock ();

  if (entry == NULL)
    return NULL;

  value = g_object_ref (entry->value);
  entry_unref (entry);
  return value;
}

GPtrArray *
gc_ephemerons_dup_keys (GHashTable *map)
{
  g_autoptr (GPtrArray) records = g_ptr_array_new_with_free_func ((GDestroyNotify) gc_record_unref);
  GPtrArray *keys = g_ptr_array_new_with_free_func (g_object_unref);
  GHashTableIter iter;
  GcEphemeron *entry;

  gc_records_lock ();
  g_hash_table_iter_init (&iter, map);
  while (g_hash_table_iter_next (&iter, NULL, (gpointer *) &entry))
    g_ptr_array_add (records, gc_record_ref (entry->key));
  gc_records_unlock ();

  for (guint i = 0; i < records->len; i++)
    {
      GcRecord *record = g_ptr_array_index (records, i);
      GObject *key = gc_bridges_get_weak_ref (&record->watch);
      gboolean is_present;

      if (key == NULL)
        continue;

      /* A confirmation may have come before the reference. */
      gc_records_lock ();
      is_present = g_hash_table_contains (map, key);
      gc_records_unlock ();

      if (is_present)
        g_ptr_array_add (keys, key);
      else
        g_object_unref (key);
    }
  return keys;
}

void
gc_ephemerons_remove_all (GHashTable *map)
{
  GQueue removed = G_QUEUE_INIT;
  GList *entries;

  gc_records_lock ();
  entries = g_hash_table_get_values (map);
  for (GList *link = entries; link != NULL; link = link->next)
    remove_entry (link->data, &removed);
  unlock_and_release (&removed);
  g_list_free (entries);
}

static void
visit_entry (GcVisitor *visitor, const char *name, GcEphemeron *entry)
{
  GcEdgeInfo info = { .target = entry, .kind = &entry_kind, .name = name };

  gc_visitor_visit_edge (visitor, &info);
}

void
gc_ephemerons_trace_map (GHashTable *map, GcVisitor *visitor)
{
  GHashTableIter iter;
  gpointer entry;

  g_hash_table_iter_init (&iter, map);
  while (g_hash_table_iter_next (&iter, NULL, &entry))
    visit_entry (visitor, "entry", entry);
}

void
gc_ephemerons_trace_key (GcRecord *key, GcVisitor *visitor)
{
  for (GList *link = key->entries.head; link != NULL; link = link->next)
    visit_entry (visitor, "key-of", link->data);
}

void
gc_clear_weak (GObject *object)
{
  GcRecord *record = gc_record_peek (object);

  if (record == NULL)
    return;

  record->weak_epoch++;
  for (GList *link = record->entries.head; link != NULL; link = link->next)
    leave_map (link->data, record);
}

void
gc_expect_clear_weak (GObject *object)
{
  if (gc_walk_is_managed (object))
    gc_note_weak_target (object);
}
