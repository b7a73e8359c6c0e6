/* Runs itself under Sysprof's profiler, and reads the marks back from the capture file. */
#include <glib/gstdio.h>
#include <sysprof.h>

#include "support.h"

static void
record (const char *filename)
{
  g_autoptr (SysprofProfiler) profiler = sysprof_local_profiler_new ();
  g_autoptr (SysprofControlSource) control = sysprof_control_source_new ();
  g_autofree char *program = g_file_read_link ("/proc/self/exe", NULL);
  SysprofCaptureWriter *writer = sysprof_capture_writer_new (filename, 0);
  g_autoptr (GMainLoop) loop = g_main_loop_new (NULL, FALSE);

  sysprof_profiler_set_writer (profiler, writer);
  sysprof_profiler_add_source (profiler, SYSPROF_SOURCE (control));
  sysprof_profiler_set_spawn (profiler, TRUE);
  sysprof_profiler_set_spawn_inherit_environ (profiler, TRUE);
  sysprof_profiler_set_spawn_argv (profiler, (const char *[]){ program, "collect", NULL });
  g_signal_connect_swapped (profiler, "stopped", G_CALLBACK (g_main_loop_quit), loop);
  g_signal_connect_swapped (profiler, "failed", G_CALLBACK (g_main_loop_quit), loop);

  sysprof_profiler_start (profiler);
  g_main_loop_run (loop);
  g_assert_true (sysprof_capture_writer_flush (writer));
  sysprof_capture_writer_unref (writer);
}

static void
test_marks (void)
{
  g_autofree char *filename = NULL;
  g_autoptr (GString) names = g_string_new (NULL);
  SysprofCaptureReader *reader;
  SysprofCaptureFrameType type;
  gint64 start = SYSPROF_CAPTURE_CURRENT_TIME;

  g_assert_true (g_close (g_file_open_tmp ("gcobj-XXXXXX.syscap", &filename, NULL), NULL));
  record (filename);
  reader = sysprof_capture_reader_new (filename);
  g_assert_no_errno (g_unlink (filename));

  while (sysprof_capture_reader_peek_type (reader, &type))
    {
      const SysprofCaptureMark *mark;

      if (type != SYSPROF_CAPTURE_FRAME_MARK)
        {
          g_assert_true (sysprof_capture_reader_skip (reader));
          continue;
        }

      mark = sysprof_capture_reader_read_mark (reader);
      if (!g_str_equal (mark->group, "GcObj"))
        continue;
      g_assert_cmpint (mark->frame.time, >=, start);
      g_assert_cmpint (mark->duration, >, 0);
      g_assert_cmpint (mark->frame.time + mark->duration, <=, SYSPROF_CAPTURE_CURRENT_TIME);
      if (g_str_has_prefix (mark->message, "cause=request examined="))
        g_string_append_printf (names, "%s ", mark->name);
    }
  sysprof_capture_reader_unref (reader);

  g_test_message ("marks: %s", names->str);
  g_assert_true (g_pattern_match_simple ("*scavenge *start *finish *teardown *", names->str));
}

int
main (int argc, char **argv)
{
  if (argc == 2 && g_str_equal (argv[1], "collect"))
    {
      gpointer ring = node_new_ring (TEST_TYPE_RESIDENT, 10, NULL);

      collect_young ();
      g_object_unref (ring);
      collect_full ();
      return 0;
    }

  g_test_init (&argc, &argv, NULL);
  g_test_add_func ("/sysprof/marks", test_marks);
  return g_test_run ();
}
