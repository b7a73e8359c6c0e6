#include "object/shortcuts.h"

/* GObjectClass.pspecs has these, in the order of the names' addresses. */
typedef struct
{
  const char *name;
  GParamSpec *pspec;
} IndexEntry;

/* The start of a GData. */
typedef struct
{
  guint32 length;
  guint32 capacity;
  GQuark first_key;
} DataList;

#define DATA_LIST_FLAGS ((guintptr) 7)

static gboolean can_index;
static GQuark notify_queue_key; /* 0 unless a DataList can be read */

static void
set_nothing (GObject *object, guint id, const GValue *value, GParamSpec *pspec)
{
}

static void
probe_class_init (gpointer g_class, gpointer unused)
{
  static const char names[2][16] = { "gcobj-probe-b", "gcobj-probe-a" };
  const GParamFlags flags = G_PARAM_WRITABLE | G_PARAM_STATIC_STRINGS;
  GParamSpec *pspecs[] = { NULL, g_param_spec_pointer (names[1], NULL, NULL, flags),
                           g_param_spec_pointer (names[0], NULL, NULL, flags) };
  GObjectClass *klass = g_class;
  const IndexEntry *entries;

  can_index = klass->pspecs == NULL && klass->n_pspecs == 0;
  klass->set_property = set_nothing;
  g_object_class_install_properties (klass, G_N_ELEMENTS (pspecs), pspecs);

  entries = klass->pspecs;
  can_index &= klass->n_pspecs == 2 && entries != NULL && entries[0].name == names[0] &&
               entries[0].pspec == pspecs[2] && entries[1].name == names[1] &&
               entries[1].pspec == pspecs[1];
}

static const DataList *
peek (GData **list)
{
  return (const DataList *) ((guintptr) g_atomic_pointer_get (list) & ~DATA_LIST_FLAGS);
}

static gboolean
can_read_data_list (GQuark first, GQuark second)
{
  GData *list = NULL;
  gboolean can;

  g_datalist_id_set_data (&list, first, &list);
  can = peek (&list)->length == 1 && peek (&list)->first_key == first;
  g_datalist_id_set_data (&list, second, &list);
  can &= peek (&list)->length == 2;
  g_datalist_clear (&list);
  return can;
}

void
gc_shortcuts_check (void)
{
  GType type = g_type_register_static_simple (
      G_TYPE_OBJECT, g_intern_static_string ("GcPropertyIndexProbe"), sizeof (GObjectClass),
      probe_class_init, sizeof (GObject), NULL, G_TYPE_FLAG_FINAL);
  GQuark key = g_quark_try_string ("GObject-notify-queue");

  g_type_class_ref (type);
  if (key != 0 && can_read_data_list (key, g_type_qname (type)))
    notify_queue_key = key;
}

void
gc_shortcuts_index_property (GObjectClass *klass, GParamSpec *pspec)
{
  gsize place = klass->n_pspecs;
  IndexEntry *entries;

  if (!can_index)
    return;

  entries = g_renew (IndexEntry, klass->pspecs, klass->n_pspecs + 1);
  for (; place > 0 && (guintptr) entries[place - 1].name > (guintptr) pspec->name; place--)
    entries[place] = entries[place - 1];
  entries[place] = (IndexEntry){ pspec->name, pspec };

  klass->pspecs = entries;
  klass->n_pspecs++;
}

gboolean
gc_shortcuts_has_only_notify_queue (GObject *object)
{
  const DataList *list = peek (&object->qdata);

  return notify_queue_key != 0 && list != NULL && list->length == 1 &&
         list->first_key == notify_queue_key;
}
