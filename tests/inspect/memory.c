/* Reading at addresses that may be wrong, with and without process_vm_readv(). */
#include <errno.h>
#include <sys/syscall.h>
#include <sys/uio.h>

#include "inspect/hash-tables.h"
#include "probe/peek.h"
#include "support.h"

static gboolean is_sandboxed;

/* NOLINTBEGIN(readability-inconsistent-declaration-parameter-name) */
ssize_t
process_vm_readv (pid_t pid,
                  const struct iovec *to,
                  unsigned long n_to,
                  const struct iovec *from,
                  unsigned long n_from,
                  unsigned long flags)
{
  if (!is_sandboxed)
    return syscall (SYS_process_vm_readv, pid, to, n_to, from, n_from, flags);
  errno = EPERM;
  return -1;
}
/* NOLINTEND(readability-inconsistent-declaration-parameter-name) */

static void
test_peek (gconstpointer sandboxed)
{
  g_autoptr (GObject) object = g_object_new (G_TYPE_OBJECT, NULL);
  gpointer word;

  is_sandboxed = GPOINTER_TO_INT (sandboxed);
  g_assert_cmpuint (gc_peek_type (object), ==, G_TYPE_OBJECT);
  g_assert_false (gc_peek (GSIZE_TO_POINTER (8192), &word, sizeof word));
  g_assert_false (gc_peek (GSIZE_TO_POINTER (-sizeof word), &word, sizeof word));
  is_sandboxed = FALSE;
}

/* GLib keeps values in four bytes for as long as they all fit. */
static void
test_hash_table (void)
{
  g_autoptr (GHashTable) table = g_hash_table_new (NULL, NULL);
  const gpointer values[] = { GSIZE_TO_POINTER (8), GSIZE_TO_POINTER (G_MAXSIZE) };
  gpointer zeroes[16] = { NULL };
  GcHashTableHead head;

  for (guint i = 0; i < G_N_ELEMENTS (values); i++)
    {
      g_autoptr (GPtrArray) found = NULL;

      g_hash_table_insert (table, GUINT_TO_POINTER (i + 1), values[i]);
      found = gc_hash_table_peek_values (table);
      g_assert_cmpuint (found->len, ==, i + 1);
      for (guint j = 0; j <= i; j++)
        g_assert_true (g_ptr_array_find (found, values[j], NULL));
    }
  g_assert_false (gc_hash_table_peek (zeroes, &head));
  g_assert_false (gc_hash_table_peek (NULL, &head));
}

int
main (int argc, char **argv)
{
  g_test_init (&argc, &argv, NULL);
  g_test_add_data_func ("/memory/peek", GINT_TO_POINTER (FALSE), test_peek);
  g_test_add_data_func ("/memory/peek-in-a-sandbox", GINT_TO_POINTER (TRUE), test_peek);
  g_test_add_func ("/memory/hash-table", test_hash_table);
  return g_test_run ();
}
