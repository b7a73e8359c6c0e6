#include "leaks/observer/notes.h"

#define MIN_LIMIT 4096

/* The lock of @instances guards all of these. */
static GcInstances *instances;
static GHashTable *notes;
static guint limit = MIN_LIMIT;

static guint
note_hash (gconstpointer key)
{
  const GcNote *note = key;

  return note->key * 8 + note->kind + (note->kind == GC_NOTE_QDATA ? (guintptr) note->object : 0);
}

static gboolean
note_equal (gconstpointer a, gconstpointer b)
{
  const GcNote *first = a, *second = b;

  return first->kind == second->kind && first->key == second->key &&
         (first->kind != GC_NOTE_QDATA || first->object == second->object);
}

void
gc_notes_init (GcInstances *tracked)
{
  instances = tracked;
  notes = g_hash_table_new_full (note_hash, note_equal, g_free, NULL);
}

/* A note that goes by an address is replaced or removed instead. */
static gboolean
is_outdated (gpointer key, gpointer value, gpointer unused)
{
  const GcNote *note = key;
  const GcTracked *tracked = gc_instances_lookup (instances, note->object);

  if (note->kind == GC_NOTE_SOURCE)
    return g_main_context_find_source_by_id (NULL, note->key) == NULL;
  if (note->serial == 0 || note->kind == GC_NOTE_CLOSURE || note->kind == GC_NOTE_TRANSFORM)
    return FALSE;
  return tracked == NULL || tracked->serial != note->serial ||
         (note->kind == GC_NOTE_HANDLER &&
          !g_signal_handler_is_connected (tracked->object, note->key));
}

void
gc_notes_add (GcNote note)
{
  const GcTracked *tracked;

  gc_instances_lock (instances);
  tracked = gc_instances_lookup (instances, note.object);
  note.serial = tracked != NULL ? tracked->serial : 0;
  if (g_hash_table_size (notes) >= limit)
    {
      g_hash_table_foreach_remove (notes, is_outdated, NULL);
      limit = MAX (MIN_LIMIT, 2 * g_hash_table_size (notes));
    }
  g_hash_table_add (notes, g_memdup2 (&note, sizeof note));
  gc_instances_unlock (instances);
}

gboolean
gc_notes_find (GcNoteKind kind, guintptr key, gconstpointer object, GcNote *note)
{
  const GcNote *found;

  gc_instances_lock (instances);
  found = g_hash_table_lookup (notes, &(GcNote){ kind, key, object });
  if (found != NULL)
    *note = *found;
  gc_instances_unlock (instances);
  return found != NULL;
}

void
gc_notes_remove (GcNoteKind kind, guintptr key, gconstpointer object)
{
  gc_instances_lock (instances);
  g_hash_table_remove (notes, &(GcNote){ kind, key, object });
  gc_instances_unlock (instances);
}

GPtrArray *
gc_notes_list_keys (GcNoteKind kind)
{
  GPtrArray *keys = g_ptr_array_new ();
  GHashTableIter iter;
  const GcNote *note;

  gc_instances_lock (instances);
  g_hash_table_iter_init (&iter, notes);
  while (g_hash_table_iter_next (&iter, (gpointer *) &note, NULL))
    if (note->kind == kind)
      g_ptr_array_add (keys, (gpointer) note->key);
  gc_instances_unlock (instances);
  return keys;
}
