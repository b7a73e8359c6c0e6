/* A list of named items with an owner is filled and dropped, in each of the ways that GObject
 * programs do that. Plain GObject gets the class that its manual recommends, and a GListStore.
 * The figure is the CPU time of the whole process, so helpers and workers count. */
#include <time.h>

#include "peer.h"
#include "targets.h"

#define N_ITEMS 100000
#define N_LISTS 10
#define NAME "a file name.txt"
#define PARAM_FLAGS (G_PARAM_READWRITE | G_PARAM_STATIC_STRINGS | G_PARAM_EXPLICIT_NOTIFY)

typedef enum
{
  BY_SETTERS = 0,
  BY_PROPERTIES = 1 << 0,
  IN_LIST_STORE = 1 << 1,
  WITH_HANDLER = 1 << 2,
  ON_WORKER = 1 << 3,
} Way;

enum
{
  PROP_OWNER = 1,
  PROP_NAME,
  N_PROPS
};

typedef struct _Item Item;

struct _Item
{
  PEER_HEADER;
  PEER_FIELD (Item *, owner);
  PEER_FIELD (const char *, name);
  int size;
};

GType item_get_type (void);

static GParamSpec *properties[N_PROPS];

static void
make_properties (void)
{
  properties[PROP_OWNER] = g_param_spec_object ("owner", NULL, NULL, item_get_type (), PARAM_FLAGS);
  properties[PROP_NAME] = g_param_spec_string ("name", NULL, NULL, NULL, PARAM_FLAGS);
}

#ifdef PEER_GCOBJ
typedef GcObjectClass ItemClass;

GC_DEFINE_FINAL_TYPE (Item, item, GC_TYPE_OBJECT)
GC_DEFINE_ACCESSORS (Item, item, Item *, owner)
GC_DEFINE_STRING_ACCESSORS (Item, item, name)

static void
item_class_init (ItemClass *klass)
{
  make_properties ();
  gc_object_class_install_property (klass, PROP_OWNER, properties[PROP_OWNER],
                                    G_STRUCT_OFFSET (Item, owner));
  gc_object_class_install_property (klass, PROP_NAME, properties[PROP_NAME],
                                    G_STRUCT_OFFSET (Item, name));
}

#define item_new gc_object_new
#define list_new(way, type)                                                                        \
  ((way) &IN_LIST_STORE ? (gpointer) g_list_store_new (type) : gc_array_new (type))
#define list_append(way, list, item)                                                               \
  ((way) &IN_LIST_STORE ? g_list_store_append (list, item) : gc_array_append (list, item))
#else
typedef GObjectClass ItemClass;

G_DEFINE_FINAL_TYPE (Item, item, G_TYPE_OBJECT)

static void
item_set_owner (Item *self, Item *owner)
{
  g_return_if_fail (G_TYPE_CHECK_INSTANCE_TYPE (self, item_get_type ()));

  if (g_set_object (&self->owner, owner))
    g_object_notify_by_pspec (&self->parent_instance, properties[PROP_OWNER]);
}

static void
item_set_name (Item *self, const char *name)
{
  g_return_if_fail (G_TYPE_CHECK_INSTANCE_TYPE (self, item_get_type ()));

  if (g_strcmp0 (self->name, name) == 0)
    return;
  peer_set_string (self, name, name);
  g_object_notify_by_pspec (&self->parent_instance, properties[PROP_NAME]);
}

static void
item_set_property (GObject *object, guint id, const GValue *value, GParamSpec *pspec)
{
  if (id == PROP_OWNER)
    item_set_owner ((Item *) object, g_value_get_object (value));
  else
    item_set_name ((Item *) object, g_value_get_string (value));
}

static void
item_get_property (GObject *object, guint id, GValue *value, GParamSpec *pspec)
{
  if (id == PROP_OWNER)
    g_value_set_object (value, ((Item *) object)->owner);
  else
    g_value_set_string (value, ((Item *) object)->name);
}

static void
item_finalize (GObject *object)
{
  PEER_OBJECT (Item, owner);
  PEER_STRING (Item, name);
  ((GObjectClass *) item_parent_class)->finalize (object);
}

static void
item_class_init (ItemClass *klass)
{
  klass->set_property = item_set_property;
  klass->get_property = item_get_property;
  klass->finalize = item_finalize;
  make_properties ();
  g_object_class_install_properties (klass, N_PROPS, properties);
}

#define item_new(type) g_object_new (type, NULL)
#define list_new(way, type) g_list_store_new (type)
#define list_append(way, list, item) g_list_store_append (list, item)
#endif

static void
item_init (Item *self)
{
}

static void
on_renamed (GObject *item, GParamSpec *pspec, gpointer n_heard)
{
  ++*(guint *) n_heard;
}

typedef struct
{
  Way way;
  gsize n_items;
  guint n_heard;
  gpointer list; /* set last */
} Load;

static gpointer
fill (gpointer data)
{
  Load *load = data;
  Way way = load->way;
  GType type = item_get_type ();
  Item *owner = item_new (type);
  gpointer list = list_new (way, type);

  for (gsize i = 0; i < load->n_items; i++)
    {
      Item *item;

      if (way & BY_PROPERTIES)
        item = g_object_new (type, "name", NAME, "owner", owner, NULL);
      else
        {
          item = item_new (type);
          item_set_name (item, NAME);
          item_set_owner (item, owner);
        }

      if (way & WITH_HANDLER)
        g_signal_connect (item, "notify::name", G_CALLBACK (on_renamed), &load->n_heard);
      list_append (way, list, item);
      g_object_unref (item);
    }

  g_object_unref (owner);
  g_atomic_pointer_set (&load->list, list);
  g_main_context_wakeup (NULL);
  return NULL;
}

static void
fill_on_worker (Load *load)
{
  GThread *worker = g_thread_new ("loader", fill, load);

  while (g_atomic_pointer_get (&load->list) == NULL)
    g_main_context_iteration (NULL, TRUE);
  g_thread_join (worker);
}

static void
check (Load *load)
{
  Item *last = g_list_model_get_item (load->list, load->n_items - 1);

  bench_check (g_list_model_get_n_items (load->list) == load->n_items);
  bench_check (g_str_equal (last->name, NAME) && last->owner->name == NULL);
  item_set_name (last, NULL);
  bench_check (load->n_heard == ((load->way & WITH_HANDLER) != 0));
  g_object_unref (last);
}

static double
cpu_ns (void)
{
  struct timespec now;

  clock_gettime (CLOCK_PROCESS_CPUTIME_ID, &now);
  return (double) now.tv_sec * 1e9 + (double) now.tv_nsec;
}

static void
run (gconstpointer way)
{
  gsize n_items = bench_scaled (N_ITEMS);
  double start_ns;

  g_type_class_unref (g_type_class_ref (item_get_type ()));
  start_ns = cpu_ns ();
  peer_start ();
  for (guint i = 0; i < N_LISTS; i++)
    {
      Load load = { .way = GPOINTER_TO_UINT (way), .n_items = n_items };

      if (load.way & ON_WORKER)
        fill_on_worker (&load);
      else
        fill (&load);
      check (&load);
      g_object_unref (load.list);
    }
  peer_finish (n_items * N_LISTS);
  bench_report ("cpu_each_ns", (cpu_ns () - start_ns) / (double) (n_items * N_LISTS));
}

#define RUNS(workload, way) PEER_RUNS (workload, run, GUINT_TO_POINTER (way))
#define CPU_SPEED(workload, bound)                                                                 \
  RATIO ("speed against gobject, in CPU time", workload, "gobject", "gcobj", "cpu_each_ns",        \
         BENCH_AT_LEAST, bound)

int
main (int argc, char **argv)
{
  static const BenchRun runs[] = {
    RUNS ("setters", BY_SETTERS),
    RUNS ("properties", BY_PROPERTIES),
    RUNS ("list-store", BY_SETTERS | IN_LIST_STORE),
    RUNS ("handlers", BY_PROPERTIES | WITH_HANDLER),
    RUNS ("worker-setters", BY_SETTERS | ON_WORKER),
    RUNS ("worker-properties", BY_PROPERTIES | ON_WORKER),
    {},
  };
  static const BenchTarget targets[] = {
    CPU_SPEED ("setters", 10),
    CPU_SPEED ("properties", 4),
    CPU_SPEED ("list-store", 1.6),
    CPU_SPEED ("handlers", 1.6),
    CPU_SPEED ("worker-setters", 6),
    CPU_SPEED ("worker-properties", 2.5),
    {},
  };

  return peer_main (argc, argv, runs, targets);
}
