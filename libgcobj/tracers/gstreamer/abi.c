#include "tracers/gstreamer/abi.h"

#include "probe/fields.h"

#define PAD_MODE_PUSH 1
#define PROBE_BUFFERS (1 << 4)

/* Without a name it would use up a number, and the program's "appsink0" would be "appsink1". */
gpointer
gc_gst_sample_new (const char *type)
{
  return g_object_take_ref (
      g_object_new (gc_library_find_type (type), "name", "gcobj-probe", NULL));
}

static gboolean
has_size (const char *type, gsize size)
{
  return gc_instance_size (gc_library_find_type (type)) == size;
}

static gboolean
is_sole_item (const GList *list, gpointer object)
{
  return list != NULL && list->data == object && list->next == NULL &&
         G_OBJECT (object)->ref_count == 2;
}

static gboolean
follows_state (GcGstElement *element, int state)
{
  GC_GST (gst_element_set_state, int, (gpointer, int) ) (element, state);
  return element->current_state == state && element->target_state == state &&
         element->next_state == GC_GST_STATE_VOID_PENDING &&
         element->pending_state == GC_GST_STATE_VOID_PENDING;
}

static gboolean
check_bin (void)
{
  g_autoptr (GObject) bus = gc_gst_sample_new ("GstBus");
  g_autoptr (GObject) child = gc_gst_sample_new ("GstBin");
  g_autoptr (GObject) object = gc_gst_sample_new ("GstBin");
  GcGstBin *bin = (GcGstBin *) object;
  gboolean matches = follows_state (&bin->element, GC_GST_STATE_READY);

  matches &= follows_state (&bin->element, GC_GST_STATE_NULL);
  GC_GST (gst_bin_add, gboolean, (gpointer, gpointer)) (bin, child);
  GC_GST (gst_element_set_bus, void, (gpointer, gpointer)) (bin, bus);
  return matches && ((GcGstObject *) child)->parent == bin && bin->n_children == 1 &&
         is_sole_item (bin->children, child) && bin->clock_provider == NULL &&
         bin->element.bus == bus && bus->ref_count == 2;
}

static int
pass_data (gpointer pad, gpointer info, gpointer data)
{
  return 1;
}

static gboolean
check_pad (void)
{
  gpointer (*new_pad) (const char *, int) = GC_GST (gst_pad_new, gpointer, (const char *, int) );
  gboolean (*set_active) (gpointer, gboolean) =
      GC_GST (gst_pad_set_active, gboolean, (gpointer, gboolean));
  g_autoptr (GObject) peer = g_object_ref_sink (new_pad ("sink", GC_GST_PAD_SINK));
  g_autoptr (GObject) object = g_object_ref_sink (new_pad ("src", GC_GST_PAD_SRC));
  g_autoptr (GObject) bin = gc_gst_sample_new ("GstBin");
  GcGstPad *pad = (GcGstPad *) object;
  gboolean matches = pad->mode == GC_GST_PAD_MODE_NONE && pad->probes.hooks == NULL;
  gulong id;

  GC_GST (gst_pad_link, int, (gpointer, gpointer)) (pad, peer);
  set_active (pad, TRUE);
  matches &= pad->mode == PAD_MODE_PUSH && pad->peer == peer && pad->task == NULL;
  set_active (pad, FALSE);
  GC_GST (gst_pad_unlink, gboolean, (gpointer, gpointer)) (pad, peer);

  GC_GST (gst_element_add_pad, gboolean, (gpointer, gpointer)) (bin, pad);
  id = GC_GST (gst_pad_add_probe, gulong, (gpointer, int, gpointer, gpointer, gpointer)) (
      pad, PROBE_BUFFERS, pass_data, peer, NULL);
  return matches && is_sole_item (((GcGstElement *) bin)->pads, pad) && pad->probes.hooks != NULL &&
         pad->probes.hooks->hook_id == id && pad->probes.hooks->data == peer;
}

gboolean
gc_gst_check_abi (void)
{
  return has_size ("GstObject", sizeof (GcGstObject)) &&
         has_size ("GstElement", sizeof (GcGstElement)) && has_size ("GstBin", sizeof (GcGstBin)) &&
         gc_instance_size (gc_library_find_type ("GstPad")) > sizeof (GcGstPad) && check_bin () &&
         check_pad ();
}
