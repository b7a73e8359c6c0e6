/* A program on one version of GTK calls the init function of the other's library.
 *
 * wrong-toolkit GTK_SONAME LIBRARY FUNCTION RIGHT_FUNCTION
 */
#include <dlfcn.h>
#include <glib.h>

static void
test_wrong_init (gconstpointer data)
{
  char *const *arguments = data;
  g_autofree char *pattern = g_strdup_printf ("*call %s() instead*", arguments[4]);
  void (*init) (void);

  g_assert_nonnull (dlopen (arguments[1], RTLD_LAZY | RTLD_GLOBAL));
  init = dlsym (dlopen (arguments[2], RTLD_LAZY), arguments[3]);
  g_test_expect_message ("GcObj", G_LOG_LEVEL_CRITICAL, pattern);
  init ();
  g_test_assert_expected_messages ();
}

int
main (int argc, char **argv)
{
  g_test_init (&argc, &argv, NULL);
  g_test_add_data_func ("/toolkits/wrong-init", argv, test_wrong_init);
  return g_test_run ();
}
