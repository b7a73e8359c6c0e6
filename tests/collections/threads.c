/* Workers use collections while the heap's thread collects and moves their stores. */
#include "fixtures.h"

#define N_WORKERS 2

typedef struct
{
  GcArray *array;
  GcMap *map;
  GType type;
  int length;
} Work;

static int n_running;
static int n_inserted;

static void
check_work (const Work *work, int length)
{
  g_assert_cmpuint (gc_array_get_length (work->array), ==, length);
  g_assert_cmpuint (gc_map_get_size (work->map), ==, length);
  for (int i = 0; i < length; i++)
    {
      g_autoptr (GObject) item = g_list_model_get_item (G_LIST_MODEL (work->array), i);
      g_autofree char *key = g_strdup_printf ("%d", i);

      g_assert_cmpint (item_get_value (item), ==, i);
      g_assert_true (gc_map_lookup (work->map, key) == item);
    }
}

static gpointer
run_worker (gpointer data)
{
  Work *work = data;

  if (work->array == NULL)
    {
      work->array = gc_array_new (work->type);
      work->map = gc_map_new (G_TYPE_STRING, work->type);
    }

  for (int round = 0; round < 5; round++)
    {
      gc_array_remove_all (work->array);
      gc_map_remove_all (work->map);
      for (int i = work->length - 1; i >= 0; i--)
        {
          g_autoptr (GObject) item = item_new (work->type, i, NULL);
          g_autofree char *key = g_strdup_printf ("%d", i);

          gc_array_insert (work->array, gc_array_get_length (work->array) / 2, item);
          gc_map_insert (work->map, key, item);
          g_atomic_int_inc (&n_inserted);
        }
      gc_array_sort (work->array, item_compare, NULL);
      check_work (work, work->length);
    }
  g_atomic_int_add (&n_running, -1);
  return NULL;
}

/* One worker is handed its collections, and the other makes its own. */
static void
test_workers (GType type)
{
  int length = (int) scaled (2000, 300);
  Work works[N_WORKERS] = {
    { gc_array_new (type), gc_map_new (G_TYPE_STRING, type), type, length },
    { NULL, NULL, type, length },
  };
  GThread *threads[N_WORKERS];

  n_running = N_WORKERS;
  for (guint i = 0; i < N_WORKERS; i++)
    threads[i] = g_thread_new ("worker", run_worker, &works[i]);
  while (g_atomic_int_get (&n_running) > 0)
    {
      /* Pauses with no gap between them would keep the workers out. */
      if (g_atomic_int_get (&n_inserted) < 50)
        {
          g_thread_yield ();
          continue;
        }
      g_atomic_int_set (&n_inserted, 0);
      make_old ();
      collect_every_way ();
    }

  for (guint i = 0; i < N_WORKERS; i++)
    {
      g_thread_join (threads[i]);
      check_work (&works[i], length);
      g_object_unref (works[i].array);
      g_object_unref (works[i].map);
    }
  collect_full ();
  g_assert_cmpuint (count_instances (GC_TYPE_OBJECT), ==, 0);
}

int
main (int argc, char **argv)
{
  g_test_init (&argc, &argv, NULL);
  add_gobject_test ("/threads/workers", test_workers);
  return g_test_run ();
}
