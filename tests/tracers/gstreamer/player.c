#include "player.h"

static int *
get_calls (gpointer pipeline)
{
  return g_object_get_data (pipeline, "calls");
}

gpointer
player_peek (GstElement *pipeline, const char *name)
{
  GstElement *part = gst_bin_get_by_name (GST_BIN (pipeline), name);

  gst_object_unref (part);
  return part;
}

static GstPadProbeReturn
on_probe (GstPad *pad, GstPadProbeInfo *info, gpointer pipeline)
{
  g_atomic_int_inc (get_calls (pipeline));
  return GST_PAD_PROBE_OK;
}

static void
attach_probe (GstElement *pipeline)
{
  g_autoptr (GstPad) pad = gst_element_get_static_pad (player_peek (pipeline, "queue"), "src");

  gst_pad_add_probe (pad, GST_PAD_PROBE_TYPE_BUFFER, on_probe, gst_object_ref (pipeline),
                     gst_object_unref);
}

static GstBusSyncReply
on_sync_message (GstBus *bus, GstMessage *message, gpointer pipeline)
{
  g_atomic_int_inc (get_calls (pipeline));
  gst_message_unref (message);
  return GST_BUS_DROP;
}

static void
attach_sync_handler (GstElement *pipeline)
{
  gst_bus_set_sync_handler (GST_ELEMENT_BUS (pipeline), on_sync_message, g_object_ref (pipeline),
                            g_object_unref);
}

static GstFlowReturn
on_new_sample (GstAppSink *sink, gpointer pipeline)
{
  g_atomic_int_inc (get_calls (pipeline));
  return GST_FLOW_OK;
}

static void
attach_sink_callbacks (GstElement *pipeline)
{
  gst_app_sink_set_callbacks (player_peek (pipeline, "sink"),
                              &(GstAppSinkCallbacks){ .new_sample = on_new_sample },
                              g_object_ref (pipeline), g_object_unref);
}

static void
attach_sink_signal (GstElement *pipeline)
{
  gpointer sink = player_peek (pipeline, "sink");

  g_object_set (sink, "emit-signals", TRUE, NULL);
  gc_signal_connect (sink, "new-sample", G_CALLBACK (on_new_sample), pipeline, G_CONNECT_DEFAULT);
}

/* With a message, so that a bus's handler has something to hear too. */
static void
feed (GstAppSrc *source, guint length, gpointer pipeline)
{
  if (pipeline != NULL)
    g_atomic_int_inc (get_calls (pipeline));
  g_usleep (200);
  gst_element_post_message (GST_ELEMENT (source),
                            gst_message_new_element (NULL, gst_structure_new_empty ("fed")));
  gst_app_src_push_buffer (source, gst_buffer_new ());
}

static void
attach_source_callbacks (GstElement *pipeline)
{
  gst_app_src_set_callbacks (player_peek (pipeline, "source"),
                             &(GstAppSrcCallbacks){ .need_data = feed }, gst_object_ref (pipeline),
                             gst_object_unref);
}

const Callback callbacks[] = {
  { "probe", attach_probe },
  { "sync-handler", attach_sync_handler },
  { "sink-callbacks", attach_sink_callbacks },
  { "sink-signal", attach_sink_signal },
  { "source-callbacks", attach_source_callbacks },
};
const guint n_callbacks = G_N_ELEMENTS (callbacks);

GstElement *
player_new (TestFate *fate)
{
  GstElement *pipeline =
      gst_object_ref_sink (gst_parse_launch ("appsrc name=source ! bin.( queue name=queue ) ! "
                                             "appsink name=sink sync=false drop=true max-buffers=1",
                                             NULL));

  /* Before any streaming thread does: ThreadSanitizer cannot see the lock of GLib's quarks. */
  g_intern_static_string ("fed");

  g_object_set_data_full (G_OBJECT (pipeline), "calls", g_new0 (int, 1), g_free);
  gst_app_src_set_callbacks (player_peek (pipeline, "source"),
                             &(GstAppSrcCallbacks){ .need_data = feed }, NULL, NULL);
  watch_fate (pipeline, fate);
  gc_watch (pipeline);
  return pipeline;
}

void
player_go (GstElement *pipeline, GstState state)
{
  gst_element_set_state (pipeline, state);
  g_assert_cmpint (gst_element_get_state (pipeline, NULL, NULL, GST_CLOCK_TIME_NONE), ==,
                   GST_STATE_CHANGE_SUCCESS);
}

void
player_wait_for_call (GstElement *pipeline)
{
  int n_calls = g_atomic_int_get (get_calls (pipeline));

  while (g_atomic_int_get (get_calls (pipeline)) == n_calls)
    g_usleep (200);
}

void
assert_freed (gpointer object, TestFate *fate)
{
  /* A bin finishes a change of state on a thread, which may hold it for a moment longer. */
  collect_full ();
  for (guint i = 0; i < 1000 && fate->n_finalized == 0; i++)
    {
      g_usleep (10000);
      collect_full ();
    }
  if (fate->n_finalized == 0)
    report_unexplained (object);
  assert_dead (fate);
}
