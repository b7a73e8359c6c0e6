/* The types that tests build their graphs from.
 *
 *   TestNode      a plain resident: no dispose or finalize, so it is swept without running code
 *   TestResident  a TestNode that records its death in a TestFate
 *   TestGuest     a TestResident defined with G_DEFINE_TYPE, so GLib allocates it
 *   TestForeign   the same on plain GObject, with counted references
 *
 * All have the object properties "next" and "other", the string "name", the integer "value", and a
 * signal "poked" with an integer.
 */
#pragma once

#include <gcobj.h>

G_BEGIN_DECLS

typedef void (*TestHook) (gpointer object, gpointer user_data);

/* It must outlive its object. The hooks run before the type chains up. */
typedef struct
{
  int n_disposed;
  int n_finalized;
  guint disposed_at; /* the first time; ticks of one clock that all fates share */
  guint finalized_at;
  GThread *disposed_on;
  GThread *finalized_on;
  TestHook on_dispose;
  TestHook on_finalize;
  gpointer user_data;
} TestFate;

#define assert_fate(fate, disposed, finalized)                                                     \
  G_STMT_START                                                                                     \
  {                                                                                                \
    g_assert_cmpint (g_atomic_int_get (&(fate)->n_disposed), ==, disposed);                        \
    g_assert_cmpint (g_atomic_int_get (&(fate)->n_finalized), ==, finalized);                      \
  }                                                                                                \
  G_STMT_END
#define assert_alive(fate) assert_fate (fate, 0, 0)
#define assert_dead(fate) assert_fate (fate, 1, 1)

void assert_all_alive (const TestFate *fates, gsize n_fates);
void assert_all_dead (const TestFate *fates, gsize n_fates);

/* For a test's own types. A NULL @fate records nothing. */
void test_fate_record_dispose (TestFate *fate, gpointer object);
void test_fate_record_finalize (TestFate *fate, gpointer object);

typedef struct
{
  GcObject parent_instance;
  GC_FIELD (gpointer, next);
  GC_FIELD (gpointer, other);
  GC_FIELD (const char *, name);
  int value;
} TestNode;

typedef struct
{
  TestNode parent_instance;
  TestFate *fate;
} TestResident;

typedef TestResident TestGuest;
typedef GcObjectClass TestNodeClass;
typedef TestNodeClass TestResidentClass;
typedef TestResidentClass TestGuestClass;

typedef struct
{
  GObject parent_instance;
  gpointer next;
  gpointer other;
  char *name;
  int value;
  TestFate *fate;
} TestForeign;

#define TEST_TYPE_NODE (test_node_get_type ())
#define TEST_TYPE_RESIDENT (test_resident_get_type ())
#define TEST_TYPE_GUEST (test_guest_get_type ())
#define TEST_TYPE_FOREIGN (test_foreign_get_type ())

GType test_node_get_type (void);
GType test_resident_get_type (void);
GType test_guest_get_type (void);
GType test_foreign_get_type (void);

G_DEFINE_AUTOPTR_CLEANUP_FUNC (TestNode, g_object_unref)

/* Transfer full. @fate may be NULL, and must be for a TestNode. */
gpointer node_new (GType type, TestFate *fate);

/* For all four types. They neither notify nor pass a reference, but node_take_next() consumes the
 * caller's. It returns @value, borrowed. */
gpointer node_get_next (gpointer node);
gpointer node_get_other (gpointer node);
const char *node_get_name (gpointer node);
void node_set_next (gpointer node, gpointer value);
void node_set_other (gpointer node, gpointer value);
void node_set_name (gpointer node, const char *name);
gpointer node_take_next (gpointer node, gpointer value);

/* @length nodes linked through "next"; returns the only reference, to the first. @fates is NULL or
 * has one for each node. */
gpointer node_new_chain (GType type, gsize length, TestFate *fates);
gpointer node_new_ring (GType type, gsize length, TestFate *fates);

/* Leaves a chain as garbage that no last unref disposes: its head points to itself. */
void drop_chain (GType type, gsize length, TestFate *fates);

/* The number of nodes from @first to the end of its chain, or around its ring. */
gsize node_count_chain (gpointer first);

G_END_DECLS
