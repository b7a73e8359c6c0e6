/* GcArray beside GListStore, and GcMap beside GHashTable. Items and keys are made off the clock;
 * the container becomes their only owner, and they are freed with it. */
#include "peer.h"
#include "targets.h"

#define N_ITEMS 1000000
#define KEY_SIZE 16

static gint64 phase_start_ns;

static void
start (void)
{
  peer_collect ();
  peer_start ();
  phase_start_ns = bench_now_ns ();
}

static void
end_phase (const char *metric)
{
  gint64 now = bench_now_ns ();

  bench_report (metric, (double) (now - phase_start_ns) / 1e6);
  phase_start_ns = now;
}

static gpointer *
make_objects (gsize n_objects)
{
  GType type = bench_is_variant ("gcobj") ? GC_TYPE_OBJECT : G_TYPE_OBJECT;
  gpointer *objects = g_new (gpointer, n_objects);

  for (gsize i = 0; i < n_objects; i++)
    objects[i] = g_object_new (type, NULL);
  return objects;
}

static void
drop (gpointer container, GDestroyNotify unref, gsize n_items)
{
  unref (container);
  peer_finish (n_items);
  end_phase ("drop_ms");
}

static void
run_list (gconstpointer data)
{
  gsize n_items = bench_scaled (N_ITEMS) * GPOINTER_TO_SIZE (data);
  gpointer *items = make_objects (n_items);
  gboolean is_stock = bench_is_variant ("gobject");
  gpointer list;

  start ();
  list = is_stock ? (gpointer) g_list_store_new (G_TYPE_OBJECT) : gc_array_new (G_TYPE_OBJECT);
  for (gsize i = 0; i < n_items; i++)
    {
      if (is_stock)
        g_list_store_append (list, items[i]);
      else
        gc_array_append (list, items[i]);
      g_object_unref (items[i]);
    }
  end_phase ("fill_ms");

  for (gsize i = 0; i < n_items; i++)
    {
      guint position = bench_random () % n_items;
      g_autoptr (GObject) item = g_list_model_get_item (list, position);

      bench_check (item == items[position]);
    }
  end_phase ("access_ms");

  drop (list, g_object_unref, n_items);
  g_free (items);
}

typedef struct
{
  gpointer (*create) (gboolean strings);
  void (*insert) (gpointer map, gboolean strings, gpointer key, gpointer value);
  gpointer (*lookup) (gpointer map, gboolean strings, gpointer key);
  gboolean (*remove) (gpointer map, gboolean strings, gpointer key);
  GDestroyNotify unref;
} MapKind;

static gpointer
managed_create (gboolean strings)
{
  return gc_map_new (strings ? G_TYPE_STRING : GC_TYPE_OBJECT, GC_TYPE_OBJECT);
}

static void
managed_insert (gpointer map, gboolean strings, gpointer key, gpointer value)
{
  bench_check (strings ? gc_map_insert (map, key, value) : gc_map_insert_object (map, key, value));
  g_object_unref (value);
  if (!strings)
    g_object_unref (key);
}

static gpointer
managed_lookup (gpointer map, gboolean strings, gpointer key)
{
  return strings ? gc_map_lookup (map, key) : gc_map_lookup_object (map, key);
}

static gboolean
managed_remove (gpointer map, gboolean strings, gpointer key)
{
  return strings ? gc_map_remove (map, key) : gc_map_remove_object (map, key);
}

static gpointer
stock_create (gboolean strings)
{
  return strings ? g_hash_table_new_full (g_str_hash, g_str_equal, g_free, g_object_unref)
                 : g_hash_table_new_full (NULL, NULL, g_object_unref, g_object_unref);
}

static void
stock_insert (gpointer map, gboolean strings, gpointer key, gpointer value)
{
  bench_check (g_hash_table_insert (map, strings ? g_strdup (key) : key, value));
}

static gpointer
stock_lookup (gpointer map, gboolean strings, gpointer key)
{
  return g_hash_table_lookup (map, key);
}

static gboolean
stock_remove (gpointer map, gboolean strings, gpointer key)
{
  return g_hash_table_remove (map, key);
}

static void
run_map (gboolean strings, gpointer *keys, gsize n_items)
{
  static const MapKind managed = { managed_create, managed_insert, managed_lookup, managed_remove,
                                   g_object_unref };
  static const MapKind stock = { stock_create, stock_insert, stock_lookup, stock_remove,
                                 (GDestroyNotify) g_hash_table_unref };
  const MapKind *kind = bench_is_variant ("gobject") ? &stock : &managed;
  gpointer *values = make_objects (n_items);
  gpointer map;

  start ();
  map = kind->create (strings);
  for (gsize i = 0; i < n_items; i++)
    kind->insert (map, strings, keys[i], values[i]);
  end_phase ("fill_ms");

  for (gsize i = 0; i < n_items; i++)
    {
      gsize which = bench_random () % n_items;

      bench_check (kind->lookup (map, strings, keys[which]) == values[which]);
    }
  end_phase ("access_ms");

  for (gsize i = 0; i < n_items; i += 2)
    bench_check (kind->remove (map, strings, keys[i]));
  end_phase ("remove_ms");

  drop (map, kind->unref, n_items);
  g_free (values);
}

static void
run_string_map (gconstpointer data)
{
  gsize n_items = bench_scaled (N_ITEMS) * GPOINTER_TO_SIZE (data);
  char *texts = g_malloc_n (n_items, KEY_SIZE);
  gpointer *keys = g_new (gpointer, n_items);

  for (gsize i = 0; i < n_items; i++)
    {
      keys[i] = texts + i * KEY_SIZE;
      g_snprintf (keys[i], KEY_SIZE, "item-%u", bench_random ());
    }
  run_map (TRUE, keys, n_items);
  g_free (keys);
  g_free (texts);
}

static void
run_object_map (gconstpointer data)
{
  gsize n_items = bench_scaled (N_ITEMS) * GPOINTER_TO_SIZE (data);
  gpointer *keys = make_objects (n_items);

  run_map (FALSE, keys, n_items);
  g_free (keys);
}

#define RUNS(workload, func)                                                                       \
  { workload "/gcobj", func, ONCE }, { workload "/gobject", func, ONCE },                          \
  {                                                                                                \
    workload "-x10/gcobj", func, TENFOLD, .max_rounds = 1                                          \
  }
#define PHASE(workload, phase, bound)                                                              \
  RATIO ("speed of " phase " against gobject", workload, "gobject", "gcobj", phase "_ms",          \
         BENCH_AT_LEAST, bound)
#define PHASES(workload, bound)                                                                    \
  SPEED (workload, "gobject", BENCH_AT_LEAST, bound), PHASE (workload, "fill", bound),             \
      PHASE (workload, "access", bound), PHASE (workload, "drop", bound), SCALING (workload)

int
main (int argc, char **argv)
{
  static const BenchRun runs[] = {
    RUNS ("array", run_list),
    { "array/gcobj-foreign", run_list, ONCE },
    RUNS ("string-map", run_string_map),
    RUNS ("object-map", run_object_map),
    {},
  };
  static const BenchTarget targets[] = {
    PHASES ("array", 3),
    RATIO ("speed with plain GObjects in both", "array", "gobject", "gcobj-foreign", "time_ms",
           BENCH_REPORT),
    PHASES ("string-map", 1),
    PHASE ("string-map", "remove", 1),
    PHASES ("object-map", 1),
    PHASE ("object-map", "remove", 1),
    {},
  };

  return bench_main (argc, argv, runs, targets);
}
