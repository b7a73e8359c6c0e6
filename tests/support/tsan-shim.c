/* Tells ThreadSanitizer of the synchronization inside GLib, which is not instrumented and locks
 * with futexes and atomics. Linked into a test program, these definitions take the place of GLib's
 * for every caller outside the library that defines them. Each adds only the order that the real
 * function gives. This file is not instrumented either. */
#include <dlfcn.h>
#include <gio/gio.h>
#include <sanitizer/tsan_interface.h>

#define REAL(name)                                                                                 \
  ({                                                                                               \
    static __typeof__ (name) *real;                                                                \
    if (real == NULL)                                                                              \
      real = (__typeof__ (name) *) dlsym (RTLD_NEXT, #name);                                       \
    real;                                                                                          \
  })

#define acquire(address) __tsan_acquire ((void *) (address))
#define release(address) __tsan_release ((void *) (address))

/* Locks */

void
g_mutex_lock (GMutex *mutex)
{
  REAL (g_mutex_lock) (mutex);
  acquire (mutex);
}

gboolean
g_mutex_trylock (GMutex *mutex)
{
  gboolean locked = REAL (g_mutex_trylock) (mutex);

  if (locked)
    acquire (mutex);
  return locked;
}

void
g_mutex_unlock (GMutex *mutex)
{
  release (mutex);
  REAL (g_mutex_unlock) (mutex);
}

void
g_cond_wait (GCond *cond, GMutex *mutex)
{
  release (mutex);
  REAL (g_cond_wait) (cond, mutex);
  acquire (mutex);
}

gboolean
g_cond_wait_until (GCond *cond, GMutex *mutex, gint64 end_time)
{
  gboolean signalled;

  release (mutex);
  signalled = REAL (g_cond_wait_until) (cond, mutex, end_time);
  acquire (mutex);
  return signalled;
}

/* One-time initialization: the fast path is an inline acquiring load of the location. */

gboolean (g_once_init_enter) (volatile void *location)
{
  gboolean is_first = REAL (g_once_init_enter) (location);

  acquire (location);
  return is_first;
}

void (g_once_init_leave) (volatile void *location, gsize result)
{
  release (location);
  REAL (g_once_init_leave) (location, result);
}

/* Queues and pools. The thread that pops frees the queue's link before any function here runs, so
 * the allocation of that link is not recorded. */

void AnnotateIgnoreWritesBegin (const char *file, int line);
void AnnotateIgnoreWritesEnd (const char *file, int line);

void
g_async_queue_push (GAsyncQueue *queue, gpointer data)
{
  release (queue);
  AnnotateIgnoreWritesBegin (__FILE__, __LINE__);
  REAL (g_async_queue_push) (queue, data);
  AnnotateIgnoreWritesEnd (__FILE__, __LINE__);
}

gpointer
g_async_queue_pop (GAsyncQueue *queue)
{
  gpointer data = REAL (g_async_queue_pop) (queue);

  acquire (queue);
  return data;
}

gpointer
g_async_queue_try_pop (GAsyncQueue *queue)
{
  gpointer data = REAL (g_async_queue_try_pop) (queue);

  acquire (queue);
  return data;
}

typedef struct
{
  GFunc func;
  gpointer user_data;
} PoolWork;

static void
run_pool_work (gpointer data, gpointer user_data)
{
  PoolWork *work = user_data;

  acquire (data);
  work->func (data, work->user_data);
}

GThreadPool *
g_thread_pool_new (GFunc func, gpointer user_data, int max, gboolean exclusive, GError **error)
{
  PoolWork *work = g_memdup2 (&(PoolWork){ func, user_data }, sizeof (PoolWork));

  return REAL (g_thread_pool_new) (run_pool_work, work, max, exclusive, error);
}

gboolean
g_thread_pool_push (GThreadPool *pool, gpointer data, GError **error)
{
  gboolean has_started;

  release (data);
  AnnotateIgnoreWritesBegin (__FILE__, __LINE__);
  has_started = REAL (g_thread_pool_push) (pool, data, error);
  AnnotateIgnoreWritesEnd (__FILE__, __LINE__);
  return has_started;
}

/* Main contexts. Both calls take the context's lock, and a GTask pushes its context before it calls
 * back. */

guint
g_source_attach (GSource *source, GMainContext *context)
{
  release (context != NULL ? context : g_main_context_default ());
  return REAL (g_source_attach) (source, context);
}

void
g_main_context_push_thread_default (GMainContext *context)
{
  REAL (g_main_context_push_thread_default) (context);
  acquire (context != NULL ? context : g_main_context_default ());
}

/* Reference counts. The annotations are on the count itself, where they pair with the collector's
 * own acquiring loads. */

static __thread GObject *being_unreffed;

gpointer (g_object_ref) (gpointer object)
{
  release (&((GObject *) object)->ref_count);
  REAL (g_object_ref) (object);
  acquire (&((GObject *) object)->ref_count);
  return object;
}

void
g_object_unref (gpointer object)
{
  GObject *outer = being_unreffed;

  release (&((GObject *) object)->ref_count);
  acquire (&((GObject *) object)->ref_count);
  being_unreffed = object;
  REAL (g_object_unref) (object);
  being_unreffed = outer;
}

gpointer
g_weak_ref_get (GWeakRef *weak_ref)
{
  GObject *object = REAL (g_weak_ref_get) (weak_ref);

  if (object != NULL)
    acquire (&object->ref_count);
  return object;
}

/* Keyed data has a lock in its pointer. */

gpointer
g_datalist_id_get_data (GData **datalist, GQuark key)
{
  gpointer data;

  /* The first thing that a last unref does after it has read a count of 1. */
  if (being_unreffed != NULL && datalist == &being_unreffed->qdata)
    acquire (&being_unreffed->ref_count);

  acquire (datalist);
  data = REAL (g_datalist_id_get_data) (datalist, key);
  acquire (datalist);
  return data;
}

void
g_datalist_id_set_data_full (GData **datalist, GQuark key, gpointer data, GDestroyNotify destroy)
{
  acquire (datalist);
  release (datalist);
  REAL (g_datalist_id_set_data_full) (datalist, key, data, destroy);
}
