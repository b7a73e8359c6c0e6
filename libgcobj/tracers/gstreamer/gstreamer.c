#include "tracers/gstreamer/gstreamer.h"

#include "probe/callers.h"
#include "tracers/gstreamer/abi.h"

GcLibrary gc_gst_library = { .soname = "libgstreamer-1.0.so.0" };

static struct
{
  const char *name;
  void (*add) (GType type);
  gboolean is_core; /* gst_init() makes its class */
  gboolean is_done;
} types[] = {
  { "GstElement", gc_gst_register_elements, .is_core = TRUE },
  { "GstPad", gc_gst_register_pads, .is_core = TRUE },
  { "GstBus", gc_gst_register_bus, .is_core = TRUE },
  { "GstAppSink", gc_gst_register_app_sink },
  { "GstAppSrc", gc_gst_register_app_source },
  { "GstPlaySink", gc_gst_register_player },
  { "GstPlayBin", gc_gst_register_player },
  { "GstPlayBin3", gc_gst_register_player },
};

void
gc_gst_visit (GcVisitor *visitor, const char *name, gpointer target)
{
  gc_visitor_visit_edge (visitor,
                         &(GcEdgeInfo){ .target = target, .name = name, .is_volatile = TRUE });
}

static gboolean
is_ready (void)
{
  static gboolean is_checked, matches;

  if (!gc_library_locate (&gc_gst_library) || !GC_GST (gst_is_initialized, gboolean, (void) ) ())
    return FALSE;

  if (!is_checked)
    {
      is_checked = TRUE;
      matches = gc_gst_check_abi ();
      if (!matches)
        g_debug ("GStreamer's structs are not as expected, so its objects are not traced");
    }
  return matches;
}

static gboolean
probe_new_types (gint64 deadline, gboolean is_inspection)
{
  for (gsize i = 0; i < G_N_ELEMENTS (types); i++)
    {
      GType type = types[i].is_done ? G_TYPE_INVALID : g_type_from_name (types[i].name);

      if (type == G_TYPE_INVALID || g_type_class_peek (type) == NULL || !is_ready ())
        continue;

      /* Midway, GStreamer may be in the initializer of that class. */
      if (types[i].is_core || is_inspection || !gc_library_is_midway (&gc_gst_library))
        {
          types[i].is_done = TRUE;
          types[i].add (type);
        }
    }
  return TRUE;
}

void
gc_gstreamer_init (void)
{
  static const GcBridge bridge = { .probe = probe_new_types };

  gc_library_register (&gc_gst_library);
  gc_register_bridge (&bridge);
}
