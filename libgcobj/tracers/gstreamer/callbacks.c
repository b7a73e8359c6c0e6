/* The data of C callbacks: of a pad's probes, a bus's sync handler, an appsink and an appsrc. It is
 * known to be an object, and to be owned, when its destroy function is an unref. */
#include "groups/registry.h"
#include "probe/fields.h"
#include "probe/peek.h"
#include "tracers/gstreamer/abi.h"
#include "tracers/gstreamer/gstreamer.h"

/* GstAppSinkCallbacks and GstAppSrcCallbacks are padded to a size that does not change. */
#define MAX_CALLBACKS 16

/* An owner of one set of callbacks. A field of its private struct points to a record, in which the
 * destroy function follows the data. */
typedef struct
{
  const char *name;
  gboolean is_element;

  /* Takes a function, or a struct of them. */
  void (*set) (gpointer owner, gconstpointer callbacks, gpointer data, GDestroyNotify destroy);
  int record_offset;
  int data_offset;
  int lock_offset;
} Holder;

static const gpointer no_callbacks[MAX_CALLBACKS];
static gpointer gst_unref;

static void
visit_data (GcVisitor *visitor, GcEdgeInfo edge, gconstpointer destroy)
{
  edge.is_volatile = TRUE;
  if (destroy == (gconstpointer) g_object_unref || (destroy == gst_unref && destroy != NULL))
    gc_visitor_visit_edge (visitor, &edge);
}

static void
remove_probe (gpointer object, gpointer id)
{
  GcGstPad *pad = object;
  GHook *hook;
  GObject *data = NULL;

  /* GStreamer would release the data under the pad's lock. */
  g_mutex_lock (&pad->object.lock);
  hook = g_hook_get (&pad->probes, GPOINTER_TO_SIZE (id));
  if (hook != NULL && G_HOOK_IS_VALID (hook))
    data = g_object_ref (hook->data);
  g_mutex_unlock (&pad->object.lock);

  if (data != NULL)
    {
      GC_GST (gst_pad_remove_probe, void, (gpointer, gulong)) (pad, GPOINTER_TO_SIZE (id));
      g_object_unref (data);
    }
}

static void
trace_probes (GObject *object, GcVisitor *visitor, gpointer user_data)
{
  GcGstPad *pad = (GcGstPad *) object;

  if (!g_mutex_trylock (&pad->object.lock))
    return;

  for (GHook *hook = pad->probes.hooks; hook != NULL; hook = hook->next)
    if (G_HOOK_IS_VALID (hook))
      visit_data (visitor,
                  (GcEdgeInfo){ .target = hook->data,
                                .name = "probe",
                                .cut = remove_probe,
                                .cut_data = GSIZE_TO_POINTER (hook->hook_id) },
                  hook->destroy);
  g_mutex_unlock (&pad->object.lock);
}

void
gc_gst_register_pads (GType type)
{
  gst_unref = gc_library_find (&gc_gst_library, "gst_object_unref");
  gc_registry_add_tracer (type, trace_probes, NULL, NULL);
}

static void
unset_callbacks (gpointer owner, gpointer user_data)
{
  const Holder *holder = user_data;

  holder->set (owner, holder->is_element ? no_callbacks : NULL, NULL, NULL);
}

static void
trace_holder (GObject *object, GcVisitor *visitor, gpointer user_data)
{
  Holder *holder = user_data;
  GMutex *lock = G_STRUCT_MEMBER_P (object, holder->lock_offset);

  if (holder->is_element && !gc_gst_element_lock_if_stopped (object))
    return;

  if (g_mutex_trylock (lock))
    {
      gpointer record = G_STRUCT_MEMBER (gpointer, object, holder->record_offset);
      gpointer *data = record != NULL ? G_STRUCT_MEMBER_P (record, holder->data_offset) : NULL;
      GcEdgeInfo edge = { .name = holder->name, .cut = unset_callbacks, .cut_data = holder };

      edge.target = data != NULL ? data[0] : NULL;
      visit_data (visitor, edge, data != NULL ? data[1] : NULL);
      g_mutex_unlock (lock);
    }

  if (holder->is_element)
    gc_gst_element_unlock (object);
}

#define FOREACH_PRIVATE_WORD(offset, instance)                                                     \
  for (int offset = gc_instance_private_offset ((instance), G_OBJECT_TYPE (instance));             \
       (offset) <                                                                                  \
       gc_instance_private_offset ((instance), g_type_parent (G_OBJECT_TYPE (instance)));          \
       (offset) += GC_WORD)

/* Only the field that setting the callbacks has filled in is searched. They are left set. */
static gboolean
find_record (Holder *holder, GObject *owner, GObject *data)
{
  g_autoptr (GArray) empty = g_array_new (FALSE, FALSE, sizeof (int));

  FOREACH_PRIVATE_WORD (offset, owner)
  if (G_STRUCT_MEMBER (gpointer, owner, offset) == NULL)
    g_array_append_val (empty, offset);

  /* A bus only needs something that is not NULL, and gets no message. */
  holder->set (owner, no_callbacks, g_object_ref (data), g_object_unref);

  for (guint i = 0; i < empty->len; i++)
    {
      gpointer record = G_STRUCT_MEMBER (gpointer, owner, g_array_index (empty, int, i));

      for (int offset = 0; record != NULL && offset <= MAX_CALLBACKS * GC_WORD; offset += GC_WORD)
        if (gc_peek_field (record, offset) == data &&
            gc_peek_field (record, offset + GC_WORD) == (gpointer) g_object_unref)
          {
            holder->record_offset = g_array_index (empty, int, i);
            holder->data_offset = offset;
            return TRUE;
          }
    }
  return FALSE;
}

typedef struct
{
  Holder *holder;
  GObject *owner;
  int is_done;
} Contender;

static gpointer
contend (gpointer data)
{
  Contender *contender = data;

  unset_callbacks (contender->owner, contender->holder);
  g_atomic_int_set (&contender->is_done, TRUE);
  return NULL;
}

/* The lock of the callbacks is private too. Every word that could be an open GMutex is taken for
 * one and locked; the one that another thread then waits for, as it unsets the callbacks, is it. */
static gboolean
find_lock (Holder *holder, GObject *owner)
{
  g_autoptr (GPtrArray) locks = g_ptr_array_new ();
  Contender contender = { holder, owner };
  GMutex *found = NULL;
  GThread *thread;
  int uncontended = 0;

  FOREACH_PRIVATE_WORD (offset, owner)
  if (G_STRUCT_MEMBER (gpointer, owner, offset) == NULL)
    {
      g_mutex_lock (G_STRUCT_MEMBER_P (owner, offset));
      g_ptr_array_add (locks, G_STRUCT_MEMBER_P (owner, offset));
      uncontended = G_STRUCT_MEMBER (int, owner, offset);
    }

  thread = g_thread_try_new ("gcobj-probe", contend, &contender, NULL);
  for (; thread != NULL && found == NULL && !g_atomic_int_get (&contender.is_done);
       g_thread_yield ())
    for (guint i = 0; i < locks->len; i++)
      if (g_atomic_int_get ((int *) locks->pdata[i]) != uncontended)
        found = locks->pdata[i];

  /* Last, so that the thread finds the other words as they were. */
  if (g_ptr_array_remove (locks, found))
    g_ptr_array_add (locks, found);
  for (guint i = 0; i < locks->len; i++)
    g_mutex_unlock (locks->pdata[i]);
  g_clear_pointer (&thread, g_thread_join);

  if (found != NULL)
    holder->lock_offset = (int) ((char *) found - (char *) owner);
  return found != NULL;
}

static void
register_holder (GType type, Holder *holder, GcLibrary *library, const char *setter)
{
  g_autoptr (GObject) data = g_object_new (G_TYPE_OBJECT, NULL);
  g_autoptr (GObject) owner = gc_gst_sample_new (g_type_name (type));
  gboolean is_found;

  holder->set = gc_library_find (library, setter);
  is_found = holder->set != NULL && find_record (holder, owner, data) &&
             (holder->lock_offset != 0 || find_lock (holder, owner));
  if (is_found)
    unset_callbacks (owner, holder);

  if (is_found && data->ref_count == 1)
    gc_registry_add_tracer (type, trace_holder, holder, NULL);
  else
    g_debug ("%s does not own its %s", g_type_name (type), holder->name);
}

void
gc_gst_register_bus (GType type)
{
  static Holder holder = { "sync-handler", .lock_offset = G_STRUCT_OFFSET (GcGstObject, lock) };

  register_holder (type, &holder, &gc_gst_library, "gst_bus_set_sync_handler");
}

static GcLibrary app_library = { .soname = "libgstapp-1.0.so.0" };

void
gc_gst_register_app_sink (GType type)
{
  static Holder holder = { "callbacks", .is_element = TRUE };

  register_holder (type, &holder, &app_library, "gst_app_sink_set_callbacks");
}

void
gc_gst_register_app_source (GType type)
{
  static Holder holder = { "callbacks", .is_element = TRUE };

  register_holder (type, &holder, &app_library, "gst_app_src_set_callbacks");
}
