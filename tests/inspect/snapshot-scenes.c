/* Builds a known heap and writes snapshots of it into the current directory, for snapshots.js. */
#include "support.h"

#define ODD_TEXT "\"nodes\":[\\\n\t\001\177 \xff\xc3 \xc3\xa9\xf0\x9f\x97\x91"
#define N_REPLACED 200

static void
snapshot (const char *filename, GcSnapshotFlags flags)
{
  g_autoptr (GError) error = NULL;

  gc_heap_write_snapshot (gc_heap_get_default (), filename, flags, &error);
  g_assert_no_error (error);
}

static void
on_changed (void)
{
}

/* format-1.heapsnapshot shows this scene. */
static void
write_leak (void)
{
  g_autoptr (GObject) application = node_new (TEST_TYPE_NODE, NULL);
  GcArray *models = node_take_next (application, gc_array_new (G_TYPE_OBJECT));
  g_autoptr (GObject) row = node_new (TEST_TYPE_RESIDENT, NULL);

  gc_array_append (models, application);
  gc_array_append_take (models, g_list_store_new (G_TYPE_OBJECT));
  gc_signal_connect (gc_array_get (models, 1), "items-changed", on_changed, row, 0);
  node_set_name (row, "secret");
  g_clear_object (&row);
  g_object_unref (node_new_ring (TEST_TYPE_GUEST, 3, NULL));

  snapshot ("leak.heapsnapshot", GC_SNAPSHOT_DEFAULT);
  snapshot ("leak-strings.heapsnapshot", GC_SNAPSHOT_STRINGS);
}

static void
write_odd_names (void)
{
  g_autoptr (GObject) owner = node_new (TEST_TYPE_NODE, NULL);
  g_autoptr (GObject) target = node_new (TEST_TYPE_NODE, NULL);
  G_GNUC_UNUSED g_autoptr (GcEdge) edge = gc_edge_new (owner, ODD_TEXT, target, NULL);
  g_autofree char *long_text = g_strnfill (100000, 'x');

  node_set_name (owner, ODD_TEXT);
  node_set_name (target, long_text);
  snapshot ("odd-names.heapsnapshot", GC_SNAPSHOT_STRINGS);
}

static void
write_map (void)
{
  g_autoptr (GcMap) map = gc_map_new (G_TYPE_STRING, G_TYPE_OBJECT);

  gc_map_insert (map, "secret", map);
  snapshot ("map.heapsnapshot", GC_SNAPSHOT_DEFAULT);
  snapshot ("map-strings.heapsnapshot", GC_SNAPSHOT_STRINGS);
}

static void
write_dead_entry (void)
{
  g_autoptr (GcWeakMap) map = gc_weak_map_new ();
  g_autoptr (GObject) key = node_new (TEST_TYPE_GUEST, NULL);
  g_autoptr (GObject) value = node_new (TEST_TYPE_GUEST, NULL);

  node_set_next (value, key);
  gc_weak_map_insert (map, key, value);
  g_clear_object (&key);
  g_clear_object (&value);
  snapshot ("dead-entry.heapsnapshot", GC_SNAPSHOT_DEFAULT);
}

/* The root keeps the same objects in "next" all along, and others each time in "other". */
static void
write_generations (void)
{
  const GType types[] = { TEST_TYPE_NODE, TEST_TYPE_GUEST, TEST_TYPE_FOREIGN };
  g_autoptr (GObject) root = node_new (TEST_TYPE_NODE, NULL);
  g_autoptr (GcArray) replaced = gc_array_new (G_TYPE_OBJECT);
  g_autoptr (GHashTable) addresses = g_hash_table_new (NULL, NULL);
  GcArray *kept = node_take_next (root, gc_array_new (G_TYPE_OBJECT));
  guint n_reused = 0;

  node_set_other (root, replaced);
  node_set_name (root, "kept");
  for (guint generation = 0; generation < 3; generation++)
    {
      g_autofree char *filename = g_strdup_printf ("generation-%u.heapsnapshot", generation);

      for (guint i = 0; i < N_REPLACED; i++)
        {
          gpointer node = node_new (types[i % G_N_ELEMENTS (types)], NULL);

          n_reused += !g_hash_table_add (addresses, node);
          gc_array_append_take (replaced, node);
          if (generation == 0 && i < 6)
            gc_array_append_take (kept, node_new (G_OBJECT_TYPE (node), NULL));
        }
      snapshot (filename, GC_SNAPSHOT_DEFAULT);
      gc_array_remove_all (replaced);
      collect_full ();
      gc_heap_collect (gc_heap_get_default (), GC_COLLECT_COMPACT);
    }
  g_print ("%u\n", n_reused);
}

int
main (void)
{
  void (*const scenes[]) (void) = { write_leak, write_odd_names, write_map, write_dead_entry,
                                    write_generations };

  g_log_set_always_fatal (G_LOG_LEVEL_CRITICAL | G_LOG_LEVEL_WARNING);
  snapshot ("empty.heapsnapshot", GC_SNAPSHOT_DEFAULT);
  for (guint i = 0; i < G_N_ELEMENTS (scenes); i++)
    {
      scenes[i]();
      collect_full ();
    }
  return 0;
}
