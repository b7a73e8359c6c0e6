/* Elements and bins, and when they are in use without a reference. */
#include "groups/registry.h"
#include "tracers/gstreamer/abi.h"
#include "tracers/gstreamer/gstreamer.h"

static GType bin_type;

void
gc_gst_element_unlock (gpointer object)
{
  GcGstElement *element = object;

  g_mutex_unlock (&element->object.lock);
  g_rec_mutex_unlock (&element->state_lock);
}

gboolean
gc_gst_element_lock_if_stopped (gpointer object)
{
  GcGstElement *element = object;

  if (!g_rec_mutex_trylock (&element->state_lock))
    return FALSE;
  if (!g_mutex_trylock (&element->object.lock))
    {
      g_rec_mutex_unlock (&element->state_lock);
      return FALSE;
    }

  if (element->current_state == GC_GST_STATE_NULL &&
      element->pending_state == GC_GST_STATE_VOID_PENDING)
    return TRUE;

  gc_gst_element_unlock (element);
  return FALSE;
}

static GcGstBin *
as_bin (gpointer element)
{
  return G_TYPE_CHECK_INSTANCE_TYPE (element, bin_type) ? element : NULL;
}

static void
trace_element (GObject *object, GcVisitor *visitor, gpointer user_data)
{
  GcGstElement *element = (GcGstElement *) object;
  GcGstBin *bin = as_bin (element);

  if (!gc_gst_element_lock_if_stopped (element))
    return;

  /* The children of a bin share one that it keeps to itself. */
  if (element->object.parent == NULL)
    gc_gst_visit (visitor, "bus", element->bus);
  for (GList *l = element->pads; l != NULL; l = l->next)
    gc_gst_visit (visitor, "pad", l->data);

  if (bin != NULL)
    {
      gc_gst_visit (visitor, "clock-provider", bin->clock_provider);
      for (GList *l = bin->children; l != NULL; l = l->next)
        gc_gst_visit (visitor, "child", l->data);
    }
  gc_gst_element_unlock (element);
}

/* A streaming thread has no reference to the pad that it drives, nor to those that it pushes to. */
static gboolean
is_streaming (GObject *object)
{
  GcGstPad *pad = (GcGstPad *) object;
  gboolean streams;

  if (!g_mutex_trylock (&pad->object.lock))
    return TRUE;

  streams = pad->task != NULL || (pad->mode != GC_GST_PAD_MODE_NONE && pad->peer != NULL);
  g_mutex_unlock (&pad->object.lock);
  return streams;
}

/* A stopped bin may have a running child, whose links would go with that bin. */
static gboolean
is_running (GObject *object)
{
  GcGstElement *element = (GcGstElement *) object;
  GcGstBin *bin = as_bin (element);
  gboolean runs = FALSE;

  if (!gc_gst_element_lock_if_stopped (element))
    return TRUE;

  for (GList *l = element->pads; l != NULL && !runs; l = l->next)
    runs = is_streaming (l->data);
  for (GList *l = bin != NULL ? bin->children : NULL; l != NULL && !runs; l = l->next)
    runs = is_running (l->data);
  gc_gst_element_unlock (element);
  return runs;
}

/* One that has a parent refuses to be disposed. */
static gboolean
tear_down (GObject *object)
{
  GcGstObject *self = (GcGstObject *) object;
  gpointer parent;

  g_mutex_lock (&self->lock);
  parent = self->parent;
  g_mutex_unlock (&self->lock);

  if (parent == NULL)
    g_object_run_dispose (object);
  return parent == NULL;
}

void
gc_gst_register_elements (GType type)
{
  bin_type = gc_library_find_type ("GstBin");
  gc_register_keeper (type, is_running);
  gc_register_keeper (gc_library_find_type ("GstPad"), is_streaming);
  gc_registry_add_teardown (gc_library_find_type ("GstObject"), tear_down);
  gc_registry_add_tracer (type, trace_element, NULL, NULL);
}
