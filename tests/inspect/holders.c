/* Paths and snapshots name the references that no tracer reports. */
#include <gio/gio.h>
#include <glib/gstdio.h>

#include "inspect/hash-tables.h"
#include "support.h"

typedef struct
{
  GObject parent_instance;
  GObject *secret;
  GWeakRef weak;
  GPtrArray *array;
  GHashTable *table;
} TestKeeper;

typedef GObjectClass TestKeeperClass;

static gboolean
on_event (gpointer data)
{
  return G_SOURCE_CONTINUE;
}

static void
release (gpointer object, GClosure *closure)
{
  g_object_unref (object);
}

/* The caller has one reference to @object. */
static void
assert_path_ends (gpointer object, const char *pattern)
{
  g_autoptr (GcRetainingPath) path =
      gc_heap_find_retaining_path (gc_heap_get_default (), object, 1);
  g_autofree char *text = gc_retaining_path_to_string (path);
  g_autofree char *whole = g_strconcat ("GObject 0x*\n  held by ", pattern, NULL);

  if (!g_pattern_match_simple (whole, text))
    g_error ("expected %s, not %s", whole, text);
  g_assert_cmpuint (gc_retaining_path_get_n_steps (path), ==, 1);
}

static void
test_handler (void)
{
  g_autoptr (GObject) object = g_object_new (G_TYPE_OBJECT, NULL);
  g_autoptr (GSimpleAction) emitter = g_simple_action_new ("go", NULL);

  g_signal_connect_data (emitter, "notify::enabled", G_CALLBACK (on_event), g_object_ref (object),
                         release, 0);
  assert_path_ends (object, "a handler for \"notify::enabled\" of GSimpleAction 0x*");
}

static void
test_handler_without_reference (void)
{
  g_autoptr (GObject) object = g_object_new (G_TYPE_OBJECT, NULL);
  G_GNUC_UNUSED g_autoptr (GObject) forgotten = g_object_ref (object);
  g_autoptr (GSimpleAction) emitter = g_simple_action_new ("go", NULL);

  g_signal_connect (emitter, "activate", G_CALLBACK (on_event), object);
  g_signal_connect_object (emitter, "activate", G_CALLBACK (on_event), object, 0);
  g_signal_handler_disconnect (emitter,
                               g_signal_connect_data (emitter, "activate", G_CALLBACK (on_event),
                                                      g_object_ref (object), release, 0));
  assert_path_ends (object, "1 reference that no tracer explains");
}

static void
test_sources (void)
{
  g_autoptr (GObject) object = g_object_new (G_TYPE_OBJECT, NULL);
  guint idle = g_idle_add_full (G_PRIORITY_LOW, on_event, g_object_ref (object), g_object_unref);
  guint timeout = g_timeout_add_seconds (1000, on_event, g_object_ref (object));

  g_object_ref (object);
  assert_path_ends (object, "an idle callback\n  and by probably a timeout\n"
                            "  and by 1 reference that no tracer explains");
  g_source_remove (idle);
  g_source_remove (timeout);
  g_object_unref (object);
  g_object_unref (object);
}

static void
test_qdata (void)
{
  g_autoptr (GObject) object = g_object_new (G_TYPE_OBJECT, NULL);
  g_autoptr (GMenu) owner = g_menu_new ();
  g_autofree char *folder = g_dir_make_tmp (NULL, NULL);
  g_autofree char *file = g_build_filename (folder, "a.heapsnapshot", NULL);
  g_autofree char *snapshot = NULL;

  gc_watch (owner);
  gc_watch (object);
  g_object_set_data (G_OBJECT (owner), "unowned", object);
  g_object_set_data_full (G_OBJECT (owner), "the\nkey", g_object_ref (object), g_object_unref);
  assert_path_ends (object, "qdata \"the\\x0akey\" of GMenu 0x*");

  g_assert_true (gc_heap_write_snapshot (gc_heap_get_default (), file, 0, NULL));
  g_assert_true (g_file_get_contents (file, &snapshot, NULL, NULL));
  g_assert_nonnull (strstr (snapshot, " of GMenu; 1 reference that no tracer explains"));
  g_unlink (file);
  g_rmdir (folder);
}

static GType
keeper_get_type (void)
{
  return g_type_from_name ("TestKeeper")
             ?: g_type_register_static_simple (G_TYPE_OBJECT, "TestKeeper",
                                               sizeof (TestKeeperClass), NULL, sizeof (TestKeeper),
                                               NULL, 0);
}

static void
test_weak_pointers (void)
{
  g_autoptr (GObject) object = g_object_new (G_TYPE_OBJECT, NULL);
  G_GNUC_UNUSED g_autoptr (GObject) forgotten = g_object_ref (object);
  TestKeeper *keeper = g_object_new (keeper_get_type (), NULL);

  gc_watch (keeper);
  g_set_weak_pointer (&keeper->secret, object);
  g_weak_ref_init (&keeper->weak, object);
  assert_path_ends (object, "1 reference that no tracer explains");

  g_clear_weak_pointer (&keeper->secret);
  g_weak_ref_clear (&keeper->weak);
  g_object_unref (keeper);
}

/* Beyond its items a container has what was in that memory before. */
static void
test_containers (void)
{
  g_autoptr (GObject) object = g_object_new (G_TYPE_OBJECT, NULL);
  G_GNUC_UNUSED g_autoptr (GObject) forgotten = g_object_ref (object);
  g_autoptr (GPtrArray) array = g_ptr_array_sized_new (16);
  g_autoptr (GHashTable) table = g_hash_table_new (NULL, NULL);
  TestKeeper *keeper = g_object_new (keeper_get_type (), NULL);
  GcHashTableHead head;

  gc_watch (keeper);
  keeper->array = array;
  keeper->table = table;
  array->pdata[5] = object;
  g_hash_table_add (table, GSIZE_TO_POINTER (G_MAXSIZE));
  g_assert_true (gc_hash_table_peek (table, &head));
  for (gsize i = 0; i < head.size; i++)
    if (((const guint *) head.hashes)[i] < GC_FIRST_REAL_HASH)
      ((gpointer *) head.keys)[i] = object;
  assert_path_ends (object, "1 reference that no tracer explains");

  g_ptr_array_add (array, object);
  assert_path_ends (object, "probably a private field of TestKeeper 0x*");
  g_ptr_array_set_size (array, 0);
  g_hash_table_insert (table, keeper, object);
  assert_path_ends (object, "probably a private field of TestKeeper 0x*");
  g_object_unref (keeper);
}

/* A guess names the root, and is no edge: the cycle that it closes stays alive. */
static void
test_guess (void)
{
  g_autoptr (GObject) object = g_object_new (G_TYPE_OBJECT, NULL);
  TestKeeper *keeper = g_object_new (keeper_get_type (), NULL);
  gpointer watched = keeper;

  gc_watch (keeper);
  keeper->secret = g_object_ref (object);
  assert_path_ends (object, "probably a private field of TestKeeper 0x*");

  g_object_add_weak_pointer (G_OBJECT (keeper), &watched);
  g_object_set_data_full (object, "keeper", keeper, g_object_unref);
  g_clear_object (&object);
  collect_full ();
  g_assert_nonnull (watched);
  g_object_unref (keeper->secret);
  g_assert_null (watched);
}

static gpointer
churn_emitters (gpointer is_done)
{
  while (!g_atomic_int_get ((int *) is_done))
    {
      GObject *emitters[64];

      for (gsize i = 0; i < G_N_ELEMENTS (emitters); i++)
        {
          emitters[i] = g_object_new (G_TYPE_OBJECT, NULL);
          g_signal_connect (emitters[i], "notify", G_CALLBACK (on_event), NULL);
        }
      for (gsize i = 0; i < G_N_ELEMENTS (emitters); i++)
        g_object_unref (emitters[i]);
    }
  return NULL;
}

/* The search comes across every handler, and no pause keeps another thread from freeing one. */
static void
test_emitters_of_another_thread (void)
{
  g_autoptr (GObject) object = g_object_new (G_TYPE_OBJECT, NULL);
  G_GNUC_UNUSED g_autoptr (GObject) forgotten = g_object_ref (object);
  int is_done = FALSE;
  GThread *thread = g_thread_new ("churn", churn_emitters, &is_done);

  for (gsize i = 0; i < scaled (300, 100); i++)
    assert_path_ends (object, "1 reference that no tracer explains");
  g_atomic_int_set (&is_done, TRUE);
  g_thread_join (thread);
}

int
main (int argc, char **argv)
{
  g_test_init (&argc, &argv, NULL);
  g_test_add_func ("/holders/handler", test_handler);
  g_test_add_func ("/holders/handler-without-reference", test_handler_without_reference);
  g_test_add_func ("/holders/emitters-of-another-thread", test_emitters_of_another_thread);
  g_test_add_func ("/holders/sources", test_sources);
  g_test_add_func ("/holders/qdata", test_qdata);
  g_test_add_func ("/holders/weak-pointers", test_weak_pointers);
  g_test_add_func ("/holders/containers", test_containers);
  g_test_add_func ("/holders/guess", test_guess);
  return g_test_run ();
}
