/* What becomes of pipelines that nothing refers to, in each state. */
#include "player.h"

#include "tracers/gstreamer/abi.h"

#define ASSERT_SAME_OFFSET(type, member, own_member)                                               \
  G_STATIC_ASSERT (offsetof (type, member) == offsetof (Gc##type, own_member))

/* The members that no probe can bring out. */
ASSERT_SAME_OFFSET (GstObject, lock, lock);
ASSERT_SAME_OFFSET (GstElement, state_lock, state_lock);
ASSERT_SAME_OFFSET (GstElement, pending_state, pending_state);
ASSERT_SAME_OFFSET (GstBin, clock_provider, clock_provider);
ASSERT_SAME_OFFSET (GstPad, task, task);

static guint
count_descriptors (void)
{
  g_autoptr (GDir) dir = g_dir_open ("/proc/self/fd", 0, NULL);
  guint count = 0;

  while (g_dir_read_name (dir) != NULL)
    count++;
  return count;
}

static GstElement *
new_player (const Callback *callback, TestFate *fate)
{
  GstElement *pipeline = player_new (fate);

  callback->attach (pipeline);
  return pipeline;
}

static void
play_and_drop (const Callback *callback)
{
  TestFate fate = { 0 };
  GstElement *pipeline = new_player (callback, &fate);

  player_go (pipeline, GST_STATE_PLAYING);
  player_wait_for_call (pipeline);
  player_go (pipeline, GST_STATE_NULL);
  assert_not_over_reported (pipeline);
  gst_object_unref (pipeline);
  assert_alive (&fate);
  assert_freed (pipeline, &fate);
}

static void
test_stopped (gconstpointer callback)
{
  guint n_descriptors;

  play_and_drop (callback);
  n_descriptors = count_descriptors ();
  play_and_drop (callback);
  g_assert_cmpuint (count_descriptors (), ==, n_descriptors);
}

static void
test_held (gconstpointer callback)
{
  TestFate fate = { 0 };
  GstElement *pipeline = new_player (callback, &fate);

  collect_full ();
  player_go (pipeline, GST_STATE_PLAYING);
  player_wait_for_call (pipeline);
  player_go (pipeline, GST_STATE_NULL);
  gst_object_unref (pipeline);
  assert_freed (pipeline, &fate);
}

static void
test_running (gconstpointer callback)
{
  TestFate fate = { 0 };
  GstElement *pipeline = new_player (callback, &fate);

  /* Its own handler is a reference that is explained in any state. */
  capture (pipeline, pipeline);
  gst_object_unref (pipeline);
  for (GstState state = GST_STATE_READY; state <= GST_STATE_PLAYING; state++)
    {
      player_go (pipeline, state);
      gst_bus_set_flushing (GST_ELEMENT_BUS (pipeline), TRUE);
      collect_full ();
      gst_bus_set_flushing (GST_ELEMENT_BUS (pipeline), FALSE);
      assert_alive (&fate);
      g_assert_true (poke (pipeline) == pipeline);
    }
  player_wait_for_call (pipeline);
  player_go (pipeline, GST_STATE_NULL);
  assert_freed (pipeline, &fate);
}

static void
test_running_child (void)
{
  TestFate fate = { 0 };
  GstElement *pipeline = player_new (&fate), *queue = player_peek (pipeline, "queue");

  gst_bus_set_flushing (GST_ELEMENT_BUS (pipeline), TRUE);
  capture (pipeline, pipeline);
  gst_object_unref (pipeline);
  player_go (queue, GST_STATE_READY);
  collect_full ();
  assert_alive (&fate);

  player_go (queue, GST_STATE_NULL);
  assert_freed (pipeline, &fate);
}

static void
test_held_child (void)
{
  TestFate fate = { 0 };
  GstElement *pipeline = player_new (&fate);
  g_autoptr (GstElement) sink = gst_object_ref (player_peek (pipeline, "sink"));

  capture (sink, sink);
  capture (player_peek (pipeline, "queue"), pipeline);
  gst_object_unref (pipeline);
  assert_freed (pipeline, &fate);
  g_assert_true (poke (sink) == sink);
  g_assert_null (GST_OBJECT_PARENT (sink));
  uncapture (sink);
}

static void
test_watched_bus (void)
{
  TestFate fate = { 0 };
  GstElement *pipeline = player_new (&fate);
  GstBus *bus = GST_ELEMENT_BUS (pipeline);

  gst_bus_add_signal_watch (bus);
  capture (bus, pipeline);
  gst_object_unref (pipeline);
  collect_full ();
  assert_alive (&fate);
  g_assert_true (poke (bus) == pipeline);

  gst_bus_remove_signal_watch (bus);
  assert_freed (pipeline, &fate);
}

static GstClock *
provide_clock (GstElement *element)
{
  return gst_system_clock_obtain ();
}

static void
clocked_class_init (gpointer klass, gpointer unused)
{
  GST_ELEMENT_CLASS (klass)->provide_clock = provide_clock;
}

/* As an audio sink is. Its bin still refers to it after it has stopped. */
static void
test_clock_provider (void)
{
  GType type =
      g_type_register_static_simple (GST_TYPE_ELEMENT, "TestClocked", sizeof (GstElementClass),
                                     clocked_class_init, sizeof (GstElement), NULL, 0);
  GstElement *clocked = g_object_new (type, NULL);
  TestFate fate = { 0 };
  GstElement *pipeline = player_new (&fate);

  GST_OBJECT_FLAG_SET (clocked, GST_ELEMENT_FLAG_PROVIDE_CLOCK);
  gst_bin_add (GST_BIN (pipeline), clocked);
  capture (clocked, pipeline);
  player_go (pipeline, GST_STATE_PLAYING);
  player_go (pipeline, GST_STATE_NULL);
  g_assert_true (GST_BIN (pipeline)->clock_provider == clocked);
  gst_object_unref (pipeline);
  assert_freed (pipeline, &fate);
}

static void
test_playbin (gconstpointer factory)
{
  static const char *const properties[] = { "audio-sink", "video-sink", "text-sink", "audio-filter",
                                            "video-filter" };
  GstElement *playbin = gst_object_ref_sink (gst_element_factory_make (factory, NULL));
  TestFate fate = { 0 };

  for (gsize i = 0; i < G_N_ELEMENTS (properties); i++)
    {
      GstElement *part = gst_element_factory_make ("appsink", NULL);

      g_object_set (playbin, properties[i], part, NULL);
      capture (part, playbin);
    }
  watch_fate (playbin, &fate);
  assert_not_over_reported (playbin);
  collect_full ();
  assert_alive (&fate);
  gst_object_unref (playbin);
  assert_freed (playbin, &fate);
}

static void
test_names (void)
{
  if (in_subprocess (NULL))
    {
      G_GNUC_UNUSED g_autoptr (GTypeClass) klass = g_type_class_ref (GST_TYPE_APP_SINK);
      g_autoptr (GstElement) bin = gst_object_ref_sink (gst_bin_new ("first"));
      g_autoptr (GstElement) sink = NULL;

      g_ptr_array_unref (trace_from (bin, NULL));
      sink = gst_object_ref_sink (gst_element_factory_make ("appsink", NULL));
      g_assert_cmpstr (GST_OBJECT_NAME (sink), ==, "appsink0");
      return;
    }
  g_test_trap_assert_passed ();
}

static void
collect_and_inspect (GstElement *pipeline)
{
  static GThread *thread;

  thread = thread ?: g_thread_self ();
  if (g_thread_self () == thread)
    {
      collect_full ();
      assert_not_over_reported (pipeline);
    }
}

/* GStreamer calls these with some of its locks held, and with its lists half changed. */
static void
test_inside_calls (void)
{
  static const char *const signals[] = { "deep-notify", "deep-element-added",
                                         "deep-element-removed" };
  TestFate fate = { 0 };
  GstElement *pipeline = player_new (&fate), *tee = gst_element_factory_make ("tee", NULL);
  GCallback collect = G_CALLBACK (collect_and_inspect);
  GstPad *pad;

  capture (tee, pipeline);
  capture (player_peek (pipeline, "sink"), pipeline);
  collect_and_inspect (pipeline);
  for (gsize i = 0; i < G_N_ELEMENTS (signals); i++)
    g_signal_connect_swapped (pipeline, signals[i], collect, pipeline);
  g_signal_connect_swapped (tee, "pad-added", collect, pipeline);
  g_signal_connect_swapped (tee, "pad-removed", collect, pipeline);
  gst_bus_enable_sync_message_emission (GST_ELEMENT_BUS (pipeline));
  g_signal_connect_swapped (GST_ELEMENT_BUS (pipeline), "sync-message", collect, pipeline);

  gst_bin_add (GST_BIN (pipeline), tee);
  pad = gst_element_request_pad_simple (tee, "src_%u");
  gst_pad_remove_probe (pad, gst_pad_add_probe (pad, GST_PAD_PROBE_TYPE_BUFFER, NULL, pipeline,
                                                (GDestroyNotify) collect_and_inspect));
  gst_element_release_request_pad (tee, pad);
  gst_object_unref (pad);
  player_go (pipeline, GST_STATE_READY);
  player_go (pipeline, GST_STATE_NULL);
  gst_bin_remove (GST_BIN (pipeline), tee);

  g_assert_true (poke (player_peek (pipeline, "sink")) == pipeline);
  g_signal_handlers_disconnect_by_func (pipeline, collect, pipeline);
  gst_object_unref (pipeline);
  assert_freed (pipeline, &fate);
}

/* Every object in the pipeline captures itself, so only the collector can free any, and it must not
 * while the pipeline is held. */
static void
sweep_element (GstElementFactory *factory)
{
  GstElement *pipeline = gst_object_ref_sink (gst_pipeline_new (NULL));
  GstElement *element = gst_element_factory_create (factory, NULL);
  g_autoptr (GPtrArray) objects = NULL;
  TestFate fate = { 0 };

  gst_bin_add (GST_BIN (pipeline), element);
  assert_not_over_reported (pipeline);
  gst_element_set_state (pipeline, GST_STATE_READY);
  gst_element_set_state (pipeline, GST_STATE_NULL);
  gst_bus_set_flushing (GST_ELEMENT_BUS (pipeline), TRUE);
  assert_not_over_reported (pipeline);

  objects = trace_from (pipeline, NULL);
  g_assert_true (g_ptr_array_find (objects, element, NULL));
  for (guint i = 0; i < objects->len; i++)
    capture (objects->pdata[i], objects->pdata[i]);
  collect_full ();
  for (guint i = 0; i < objects->len; i++)
    {
      g_assert_true (poke (objects->pdata[i]) == objects->pdata[i]);
      uncapture (objects->pdata[i]);
    }

  capture (element, pipeline);
  watch_fate (pipeline, &fate);
  gst_object_unref (pipeline);
  assert_freed (pipeline, &fate);
}

/* These plugins open no device and no socket. */
static void
test_sweep (gconstpointer plugin)
{
  GList *features = gst_registry_get_feature_list_by_plugin (gst_registry_get (), plugin);

  g_assert_nonnull (features);
  for (GList *l = features; l != NULL; l = l->next)
    if (GST_IS_ELEMENT_FACTORY (l->data))
      sweep_element (l->data);
  gst_plugin_feature_list_free (features);
}

static void
add_for_each_callback (const char *name, GTestDataFunc func)
{
  for (guint i = 0; i < n_callbacks; i++)
    {
      g_autofree char *path = g_strdup_printf ("/gstreamer/%s/%s", name, callbacks[i].name);

      g_test_add_data_func (path, &callbacks[i], func);
    }
}

int
main (int argc, char **argv)
{
  g_test_init (&argc, &argv, NULL);
  gst_init (NULL, NULL);

  add_for_each_callback ("stopped", test_stopped);
  add_for_each_callback ("held", test_held);
  add_for_each_callback ("running", test_running);
  g_test_add_func ("/gstreamer/running-child", test_running_child);
  g_test_add_func ("/gstreamer/held-child", test_held_child);
  g_test_add_func ("/gstreamer/watched-bus", test_watched_bus);
  g_test_add_func ("/gstreamer/clock-provider", test_clock_provider);
  g_test_add_func ("/gstreamer/names", test_names);
  g_test_add_func ("/gstreamer/inside-calls", test_inside_calls);
  g_test_add_data_func ("/gstreamer/playbin", "playbin", test_playbin);
  g_test_add_data_func ("/gstreamer/playbin3", "playbin3", test_playbin);
  g_test_add_data_func ("/gstreamer/sweep/coreelements", "coreelements", test_sweep);
  g_test_add_data_func ("/gstreamer/sweep/app", "app", test_sweep);
  g_test_add_data_func ("/gstreamer/sweep/playback", "playback", test_sweep);
  return g_test_run ();
}
