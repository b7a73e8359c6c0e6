/* A snapshot and a retaining path, at one and at ten million objects. */
#include <gcobj.h>
#include <glib/gstdio.h>

#include "bench.h"

#define MILLION 1000000

G_DECLARE_FINAL_TYPE (Branch, branch, BENCH, BRANCH, GcObject)

struct _Branch
{
  GcObject parent_instance;
  GC_FIELD (Branch *, parent);
  GC_FIELD (Branch *, left);
  GC_FIELD (Branch *, right);
};

GC_DEFINE_FINAL_TYPE (Branch, branch, GC_TYPE_OBJECT)

static void
branch_class_init (BranchClass *klass)
{
  GcObjectClass *gc_class = GC_OBJECT_CLASS (klass);
  GType type = G_TYPE_FROM_CLASS (klass);

  gc_object_class_add_field (gc_class, "parent", type, G_STRUCT_OFFSET (Branch, parent));
  gc_object_class_add_field (gc_class, "left", type, G_STRUCT_OFFSET (Branch, left));
  gc_object_class_add_field (gc_class, "right", type, G_STRUCT_OFFSET (Branch, right));
}

static void
branch_init (Branch *self)
{
}

/* A balanced tree with parent links. */
static Branch *
grow (Branch *parent, gsize size)
{
  Branch *self;

  if (size == 0)
    return NULL;
  self = gc_object_new (branch_get_type ());
  gc_set_field (self, &self->parent, parent);
  gc_take_field (self, &self->left, grow (self, size / 2));
  gc_take_field (self, &self->right, grow (self, (size - 1) / 2));
  return self;
}

static Branch *
set_up (gsize size)
{
  Branch *root = grow (NULL, size);

  gc_heap_collect (gc_heap_get_default (), GC_COLLECT_FULL);
  bench_report ("heap_mib", bench_resident_mib ());
  return root;
}

static void
find_path (gconstpointer data)
{
  gsize size = bench_scaled (GPOINTER_TO_SIZE (data));
  Branch *root = set_up (size);
  Branch *leaf = root;
  GcRetainingPath *path;
  guint n_steps = 1;

  for (; leaf->right != NULL; leaf = leaf->right)
    n_steps++;

  bench_start ();
  path = gc_heap_find_retaining_path (gc_heap_get_default (), leaf, 0);
  bench_check (gc_retaining_path_get_n_steps (path) == n_steps);
  bench_check (gc_retaining_path_get_address (path, n_steps - 1) == (guintptr) root);
  gc_retaining_path_unref (path);
  bench_stop (size);
  g_object_unref (root);
}

static void
check_counts (const char *filename, gsize size)
{
  g_autoptr (GMappedFile) file = g_mapped_file_new (filename, FALSE, NULL);
  g_autofree char *counts = g_strdup_printf (
      "\"node_count\":%" G_GSIZE_FORMAT ",\"edge_count\":%" G_GSIZE_FORMAT "}", size + 2, 2 * size);
  gsize length = g_mapped_file_get_length (file);

  bench_check (g_strstr_len (g_mapped_file_get_contents (file), MIN (length, 4096), counts));
  bench_report ("file_mib", (double) length / (1 << 20));
}

static void
write_snapshot (gconstpointer data)
{
  gsize size = bench_scaled (GPOINTER_TO_SIZE (data));
  Branch *root = set_up (size);
  g_autofree char *directory = g_dir_make_tmp ("gcobj-bench-XXXXXX", NULL);
  g_autofree char *filename = g_build_filename (directory, "tree.heapsnapshot", NULL);

  bench_start ();
  bench_check (gc_heap_write_snapshot (gc_heap_get_default (), filename, 0, NULL));
  bench_stop (size);

  check_counts (filename, size);
  g_unlink (filename);
  g_rmdir (directory);
  g_object_unref (root);
}

static const BenchRun runs[] = {
  { "path/1m", find_path, GSIZE_TO_POINTER (MILLION) },
  { "path/10m", find_path, GSIZE_TO_POINTER (10 * MILLION) },
  { "snapshot/1m", write_snapshot, GSIZE_TO_POINTER (MILLION) },
  { "snapshot/10m", write_snapshot, GSIZE_TO_POINTER (10 * MILLION) },
  {},
};

/* 2,000 ns an object are 2 s a million. */
static const BenchTarget targets[] = {
  { "path: ns per object at a million", "path/1m:ns_each", NULL, BENCH_AT_MOST, 2000 },
  { "path: ns per object at ten million", "path/10m:ns_each", NULL, BENCH_AT_MOST, 2000 },
  { "path: time per object, ten million against one", "path/10m:ns_each", "path/1m:ns_each",
    BENCH_AT_MOST, 1.5 },
  { "snapshot: ns per object at a million", "snapshot/1m:ns_each", NULL, BENCH_AT_MOST, 2000 },
  { "snapshot: ns per object at ten million", "snapshot/10m:ns_each", NULL, BENCH_AT_MOST, 2000 },
  { "snapshot: time per object, ten million against one", "snapshot/10m:ns_each",
    "snapshot/1m:ns_each", BENCH_AT_MOST, 1.5 },
  { "snapshot: peak memory against the heap alone", "snapshot/10m:peak_mib",
    "snapshot/10m:heap_mib", BENCH_REPORT },
  {},
};

int
main (int argc, char **argv)
{
  return bench_main (argc, argv, runs, targets);
}
