/* What the tests of the collections share. */
#pragma once

#include "support.h"

/* Transfer full. @type is one of nodes.h. */
gpointer item_new (GType type, int value, TestFate *fate);
int item_get_value (gconstpointer item);
int item_compare (gconstpointer a, gconstpointer b, gpointer user_data);

/* An array of @type with a new item for each character of @text, its value. */
GcArray *array_new_from_text (GType type, const char *text);
void assert_items (gpointer list, const char *text);

/* Appends each items-changed and each notification of n-items to @log. */
void log_changes (gpointer list, GString *log);

/* Moves every store, whatever its age. */
void collect_every_way (void);

#define assert_critical(pattern, statement)                                                        \
  G_STMT_START                                                                                     \
  {                                                                                                \
    expect_critical (pattern);                                                                     \
    statement;                                                                                     \
    g_test_assert_expected_messages ();                                                            \
  }                                                                                                \
  G_STMT_END
