/* Single operations on one class, built three ways: as a resident, a guest and a plain GObject. */
#include "peer.h"
#include "targets.h"

#define N_VALUES 64

enum
{
  PROP_NEXT = 1
};

typedef struct
{
  GcObject parent_instance;
  GC_FIELD (GObject *, next);
} Resident, Guest;

typedef struct
{
  GObject parent_instance;
  GObject *next;
} Plain;

typedef GcObjectClass ResidentClass, GuestClass;
typedef GObjectClass PlainClass;

GType resident_get_type (void);
GType guest_get_type (void);
GType plain_get_type (void);

GC_DEFINE_FINAL_TYPE (Resident, resident, GC_TYPE_OBJECT)
G_DEFINE_FINAL_TYPE (Guest, guest, GC_TYPE_OBJECT)
G_DEFINE_FINAL_TYPE (Plain, plain, G_TYPE_OBJECT)

/* A process uses one of the classes. */
static GParamSpec *next_pspec;
static guint poked_signal;

static void
describe_class (gpointer klass)
{
  GType type = G_TYPE_FROM_CLASS (klass);

  next_pspec =
      g_param_spec_object ("next", NULL, NULL, type,
                           G_PARAM_READWRITE | G_PARAM_EXPLICIT_NOTIFY | G_PARAM_STATIC_STRINGS);
  poked_signal =
      g_signal_new ("poked", type, G_SIGNAL_RUN_LAST, 0, NULL, NULL, NULL, G_TYPE_NONE, 0);
}

static void
resident_class_init (ResidentClass *klass)
{
  describe_class (klass);
  gc_object_class_install_property (klass, PROP_NEXT, next_pspec, G_STRUCT_OFFSET (Resident, next));
}

static void
resident_init (Resident *self)
{
}

static void
guest_class_init (GuestClass *klass)
{
  resident_class_init (klass);
}

static void
guest_init (Guest *self)
{
}

static void
plain_get_property (GObject *object, guint property_id, GValue *value, GParamSpec *pspec)
{
  g_value_set_object (value, ((Plain *) object)->next);
}

static void
plain_set_property (GObject *object, guint property_id, const GValue *value, GParamSpec *pspec)
{
  if (g_set_object (&((Plain *) object)->next, g_value_get_object (value)))
    g_object_notify_by_pspec (object, pspec);
}

static void
plain_dispose (GObject *object)
{
  g_clear_object (&((Plain *) object)->next);
  ((GObjectClass *) plain_parent_class)->dispose (object);
}

static void
plain_class_init (PlainClass *klass)
{
  klass->get_property = plain_get_property;
  klass->set_property = plain_set_property;
  klass->dispose = plain_dispose;
  describe_class (klass);
  g_object_class_install_property (klass, PROP_NEXT, next_pspec);
}

static void
plain_init (Plain *self)
{
}

typedef struct
{
  GType type;
  gpointer object;
  gpointer values[N_VALUES];
  gsize n_times;
  gsize n_calls;
} Fixture;

static void
count_call (gsize *n_calls)
{
  ++*n_calls;
}

static void
count_notify (gsize *n_calls, GParamSpec *pspec)
{
  ++*n_calls;
}

static void
check_last_value (Fixture *f)
{
  g_autoptr (GObject) value = NULL;

  g_object_get (f->object, "next", &value, NULL);
  bench_check (value == f->values[(f->n_times - 1) % N_VALUES]);
}

static void
set_field (Fixture *f)
{
  Resident *managed = f->object;
  Plain *plain = f->object;
  gsize n_times = f->n_times;

  if (f->type == plain_get_type ())
    for (gsize i = 0; i < n_times; i++)
      g_set_object (&plain->next, f->values[i % N_VALUES]);
  else
    for (gsize i = 0; i < n_times; i++)
      gc_set_field (managed, &managed->next, f->values[i % N_VALUES]);
  check_last_value (f);
}

static void
new_and_unref (Fixture *f)
{
  for (gsize i = 0; i < f->n_times; i++)
    {
      GObject *object = g_object_new (f->type, NULL);

      bench_check (G_OBJECT_TYPE (object) == f->type && object->ref_count == 1);
      g_object_unref (object);
    }
}

static void
get_property (Fixture *f)
{
  g_object_set (f->object, "next", f->values[0], NULL);
  for (gsize i = 0; i < f->n_times; i++)
    {
      g_autoptr (GObject) value = NULL;

      g_object_get (f->object, "next", &value, NULL);
      bench_check (value == f->values[0]);
    }
}

static void
set_property (Fixture *f)
{
  for (gsize i = 0; i < f->n_times; i++)
    g_object_set (f->object, "next", f->values[i % N_VALUES], NULL);
  check_last_value (f);
}

static void
notify (Fixture *f)
{
  g_signal_connect_swapped (f->object, "notify::next", G_CALLBACK (count_notify), &f->n_calls);
  for (gsize i = 0; i < f->n_times; i++)
    g_object_notify_by_pspec (f->object, next_pspec);
  bench_check (f->n_calls == f->n_times);
}

static void
emit (Fixture *f)
{
  g_signal_connect_swapped (f->object, "poked", G_CALLBACK (count_call), &f->n_calls);
  for (gsize i = 0; i < f->n_times; i++)
    g_signal_emit (f->object, poked_signal, 0);
  bench_check (f->n_calls == f->n_times);
}

typedef struct
{
  void (*func) (Fixture *f);
  gsize n_times;
} Operation;

static void
run (gconstpointer data)
{
  const Operation *operation = data;
  Fixture f = { .n_times = bench_scaled (operation->n_times) };

  if (bench_is_variant ("gobject"))
    f.type = plain_get_type ();
  else
    f.type = bench_is_variant ("guest") ? guest_get_type () : resident_get_type ();
  f.object = g_object_new (f.type, NULL);
  for (guint i = 0; i < N_VALUES; i++)
    f.values[i] = g_object_new (f.type, NULL);
  bench_check (!bench_is_variant ("resident") || gc_object_is_resident (f.object));

  /* As in most programs, the objects have been around for a while. */
  peer_collect ();

  peer_start ();
  operation->func (&f);
  g_object_unref (f.object);
  for (guint i = 0; i < N_VALUES; i++)
    g_object_unref (f.values[i]);
  peer_finish (f.n_times);
}

#define RUN(name, ...)                                                                             \
  {                                                                                                \
    name, run, &(const Operation) { __VA_ARGS__ }                                                  \
  }
#define RUNS(workload, ...)                                                                        \
  RUN (workload "/resident", __VA_ARGS__), RUN (workload "/guest", __VA_ARGS__),                   \
      RUN (workload "/gobject", __VA_ARGS__)
#define COST(workload, variant, ...)                                                               \
  RATIO ("time of a " variant " against gobject", workload, variant, "gobject", "ns_each",         \
         __VA_ARGS__)
#define COSTS(workload, of_resident, of_guest)                                                     \
  COST (workload, "resident", BENCH_AT_MOST, of_resident),                                         \
      COST (workload, "guest", BENCH_AT_MOST, of_guest)

int
main (int argc, char **argv)
{
  const BenchRun runs[] = {
    RUNS ("setter", set_field, 10000000),
    RUNS ("new-and-unref", new_and_unref, 1000000),
    RUNS ("get-property", get_property, 1000000),
    RUNS ("set-property", set_property, 1000000),
    RUNS ("notify", notify, 1000000),
    RUNS ("emit", emit, 1000000),
    {},
  };
  static const BenchTarget targets[] = {
    COST ("setter", "resident", BENCH_AT_MOST, 0.25),
    COST ("setter", "guest", BENCH_REPORT),
    COSTS ("new-and-unref", 1, 1.2),
    COSTS ("get-property", 1.2, 1.2),
    COSTS ("set-property", 1.2, 1.2),
    COSTS ("notify", 1.2, 1.2),
    COSTS ("emit", 1.2, 1.2),
    {},
  };

  return bench_main (argc, argv, runs, targets);
}
