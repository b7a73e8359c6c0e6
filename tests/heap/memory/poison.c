/* A memory checker reports the use of a collected resident or string.
 *
 * Usage: poison COMPLAINT COMMAND..., where the command runs use-after-free.c under the checker. */
#include <glib.h>

static const char *complaint;
static char **command;

static void
test_use (gconstpointer target)
{
  g_autoptr (GStrvBuilder) builder = g_strv_builder_new ();
  g_auto (GStrv) environment =
      g_environ_unsetenv (g_environ_unsetenv (g_get_environ (), "GCOBJ_DEBUG"), "GOBJECT_DEBUG");
  g_auto (GStrv) argv = NULL;
  g_autoptr (GError) error = NULL;
  g_autofree char *report = NULL;
  int status;

  g_strv_builder_addv (builder, (const char **) command);
  g_strv_builder_add (builder, target);
  argv = g_strv_builder_end (builder);
  g_spawn_sync (NULL, argv, environment, G_SPAWN_SEARCH_PATH, NULL, NULL, NULL, &report, &status,
                &error);
  g_assert_no_error (error);

  if (g_str_equal (target, "nothing"))
    {
      g_assert_cmpstr (report, ==, "");
      g_assert_cmpint (status, ==, 0);
      return;
    }
  g_assert_cmpint (status, !=, 0);
  g_assert_nonnull (strstr (report, complaint));
  g_assert_nonnull (strstr (report, "use-after-free.c:"));
}

int
main (int argc, char **argv)
{
  g_test_init (&argc, &argv, NULL);
  g_assert_cmpint (argc, >=, 3);
  complaint = argv[1];
  command = argv + 2;

  g_test_add_data_func ("/poison/nothing", "nothing", test_use);
  g_test_add_data_func ("/poison/young-resident", "young-resident", test_use);
  g_test_add_data_func ("/poison/old-resident", "old-resident", test_use);
  g_test_add_data_func ("/poison/young-string", "young-string", test_use);
  g_test_add_data_func ("/poison/old-string", "old-string", test_use);
  return g_test_run ();
}
