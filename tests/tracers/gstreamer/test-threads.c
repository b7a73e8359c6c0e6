/* Workers play, stop and rebuild pipelines while the heap's thread collects. None of them enters
 * the heap, as no thread of GStreamer's does. */
#include "player.h"

#define N_WORKERS 3
#define N_PLAYERS 8

typedef struct
{
  GRand *random;
  GstElement *pipelines[N_PLAYERS];
  TestFate fates[N_PLAYERS];
} Worker;

static int n_working;
static int n_collections;

static void
wait_for_collections (void)
{
  int end = g_atomic_int_get (&n_collections) + 2;

  while (g_atomic_int_get (&n_collections) < end)
    g_usleep (200);
}

static void
rebuild (GstElement *pipeline, GRand *random)
{
  for (int i = 0; i < 40; i++)
    {
      GstElement *tee = gst_element_factory_make ("tee", NULL);
      GstPad *pad;

      gst_bin_add (GST_BIN (pipeline), tee);
      pad = gst_element_request_pad_simple (tee, "src_%u");
      gst_pad_add_probe (pad, GST_PAD_PROBE_TYPE_BUFFER, NULL, g_object_new (G_TYPE_OBJECT, NULL),
                         g_object_unref);
      gst_object_unref (pad);
      gst_app_sink_set_callbacks (player_peek (pipeline, "sink"), &(GstAppSinkCallbacks){ 0 },
                                  g_object_new (G_TYPE_OBJECT, NULL), g_object_unref);
      gst_bus_set_sync_handler (GST_ELEMENT_BUS (pipeline), gst_bus_sync_signal_handler,
                                g_object_new (G_TYPE_OBJECT, NULL), g_object_unref);
      gst_element_set_state (pipeline, g_rand_int_range (random, GST_STATE_NULL, GST_STATE_PAUSED));
      gst_element_set_state (pipeline, GST_STATE_NULL);
      gst_bin_remove (GST_BIN (pipeline), tee);
    }
}

static void
play (GstElement *pipeline, GRand *random)
{
  const Callback *callback = &callbacks[g_rand_int_range (random, 0, (int) n_callbacks)];

  rebuild (pipeline, random);
  callback->attach (pipeline);
  gst_element_set_state (pipeline, GST_STATE_PLAYING);

  /* From here on only its state keeps it. */
  gst_object_unref (pipeline);
  wait_for_collections ();
  player_wait_for_call (pipeline);
  gst_object_ref (pipeline);

  /* GStreamer can lose a change that overtakes one that it is still completing. */
  player_go (pipeline, GST_STATE_PLAYING);
  player_go (pipeline, g_rand_int_range (random, GST_STATE_NULL, GST_STATE_PAUSED));
  player_go (pipeline, GST_STATE_PLAYING);
  player_wait_for_call (pipeline);
  player_go (pipeline, GST_STATE_NULL);
  gst_object_unref (pipeline);
}

static gpointer
work (gpointer data)
{
  Worker *worker = data;

  for (guint i = 0; i < N_PLAYERS; i++)
    play (worker->pipelines[i], worker->random);
  g_atomic_int_add (&n_working, -1);
  return NULL;
}

static void
test_changing_state (void)
{
  static Worker workers[N_WORKERS];
  GThread *threads[N_WORKERS];

  n_working = N_WORKERS;
  for (guint i = 0; i < N_WORKERS; i++)
    {
      workers[i].random = g_rand_new_with_seed (g_test_rand_int ());
      for (guint j = 0; j < N_PLAYERS; j++)
        workers[i].pipelines[j] = player_new (&workers[i].fates[j]);
      threads[i] = g_thread_new ("worker", work, &workers[i]);
    }

  while (g_atomic_int_get (&n_working) > 0)
    {
      collect_full ();
      g_atomic_int_inc (&n_collections);
    }

  for (guint i = 0; i < N_WORKERS; i++)
    {
      g_thread_join (threads[i]);
      g_rand_free (workers[i].random);
    }
  for (guint i = 0; i < N_WORKERS; i++)
    for (guint j = 0; j < N_PLAYERS; j++)
      assert_freed (workers[i].pipelines[j], &workers[i].fates[j]);
}

int
main (int argc, char **argv)
{
  g_test_init (&argc, &argv, NULL);
  gst_init (NULL, NULL);
  g_test_add_func ("/gstreamer/threads/changing-state", test_changing_state);
  return g_test_run ();
}
