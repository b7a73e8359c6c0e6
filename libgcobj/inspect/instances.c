#include "inspect/instances.h"

#include <pthread.h>

struct _GcInstances
{
  GRecMutex lock;
  GHashTable *table; /* object -> GcTracked */
  GQueue all;
  guint64 n_made;
  pthread_t thread;
  gpointer (*on_new) (GObject *object);
  GDestroyNotify free_data;
  void (*constructed) (GObject *object);
  void (*finalize) (GObject *object);
};

static GcInstances tracked;

static void
replace_below (gpointer klass, gsize offset, gpointer function, gpointer original)
{
  g_autofree GType *children = g_type_children (G_TYPE_FROM_CLASS (klass), NULL);

  if (G_STRUCT_MEMBER (gpointer, klass, offset) == original)
    g_atomic_pointer_set (&G_STRUCT_MEMBER (gpointer, klass, offset), function);
  for (const GType *child = children; *child != G_TYPE_INVALID; child++)
    if (g_type_class_peek (*child) != NULL)
      replace_below (g_type_class_peek (*child), offset, function, original);
}

void
gc_class_replace (gpointer klass, gsize offset, gpointer function, gpointer original)
{
  *(gpointer *) original = G_STRUCT_MEMBER (gpointer, klass, offset);
  replace_below (klass, offset, function, *(gpointer *) original);
}

GcTracked *
gc_instances_add (GcInstances *instances, GObject *object)
{
  GcTracked *instance;

  /* A window's children are put in it while it is still under construction. */
  gc_instances_lock (instances);
  instance = gc_instances_lookup (instances, object);
  gc_instances_unlock (instances);
  if (instance != NULL && instance->klass == G_OBJECT_GET_CLASS (object) &&
      !instance->is_constructed)
    return instance;

  instance = g_new (GcTracked, 1);
  *instance = (GcTracked){ { instance }, object, G_OBJECT_GET_CLASS (object), ++instances->n_made };
  if (instances->on_new != NULL)
    instance->data = instances->on_new (object);

  gc_instances_lock (instances);
  g_hash_table_insert (instances->table, object, instance);
  g_queue_push_tail_link (&instances->all, &instance->link);
  gc_instances_unlock (instances);
  return instance;
}

guint64
gc_instances_count_made (GcInstances *instances)
{
  return instances->n_made;
}

static void
on_constructed (GObject *object)
{
  if (pthread_equal (pthread_self (), tracked.thread))
    gc_instances_add (&tracked, object)->is_constructed = TRUE;
  tracked.constructed (object);
}

static void
on_finalize (GObject *object)
{
  gc_instances_lock (&tracked);
  g_hash_table_remove (tracked.table, object);
  gc_instances_unlock (&tracked);
  tracked.finalize (object);
}

static void
instance_free (gpointer data)
{
  GcTracked *instance = data;

  g_queue_unlink (&tracked.all, &instance->link);
  if (instance->data != NULL)
    tracked.free_data (instance->data);
  g_free (instance);
}

static void
before_fork (void)
{
  gc_instances_lock (&tracked);
}

static void
after_fork_in_parent (void)
{
  gc_instances_unlock (&tracked);
}

/* The child's thread has another id, and does not own the lock. */
static void
after_fork_in_child (void)
{
  g_rec_mutex_init (&tracked.lock);
}

GcInstances *
gc_instances_track (GType type, gpointer (*on_new) (GObject *object), GDestroyNotify free_data)
{
  gpointer klass = g_type_class_ref (type);

  g_assert (tracked.table == NULL);

  tracked.table = g_hash_table_new_full (NULL, NULL, NULL, instance_free);
  tracked.thread = pthread_self ();
  tracked.on_new = on_new;
  tracked.free_data = free_data;
  pthread_atfork (before_fork, after_fork_in_parent, after_fork_in_child);
  gc_class_replace (klass, offsetof (GObjectClass, finalize), on_finalize, &tracked.finalize);
  gc_class_replace (klass, offsetof (GObjectClass, constructed), on_constructed,
                    &tracked.constructed);
  return &tracked;
}

void
gc_instances_lock (GcInstances *instances)
{
  g_rec_mutex_lock (&instances->lock);
}

gboolean
gc_instances_try_lock (GcInstances *instances)
{
  return g_rec_mutex_trylock (&instances->lock);
}

void
gc_instances_unlock (GcInstances *instances)
{
  g_rec_mutex_unlock (&instances->lock);
}

GcTracked *
gc_instances_lookup (GcInstances *instances, gconstpointer address)
{
  return g_hash_table_lookup (instances->table, address);
}

const GList *
gc_instances_list (GcInstances *instances)
{
  return instances->all.head;
}
