/* What the tests of object groups share. */
#pragma once

#include "support.h"

/* g_test_init(), and a tracer for TestForeign. */
void groups_test_init (int *argc, char ***argv);

/* collect_full(), which must not get there by collecting again and again. */
void collect_once (void);

/* A GcObject that keeps counted references in an array of its own, and traces them. */
#define TEST_TYPE_BAG (test_bag_get_type ())
G_DECLARE_FINAL_TYPE (TestBag, test_bag, TEST, BAG, GcObject)

struct _TestBag
{
  GcObject parent_instance;
  GPtrArray *items;
};

void bag_add (gpointer bag, gpointer item);

/* A handler for TestNode::poked or TestForeign::poked. Adds to the "value" of @data. */
void add_to_value (gpointer instance, int amount, gpointer data);
gulong connect_poked (gpointer instance, gpointer data);
int get_value (gpointer node);

/* Counts the finalization of any object, and its first dispose. Returns @object. */
gpointer follow (gpointer object, TestFate *fate);

/* A structure that plain GObject would leak. */
typedef struct
{
  GPtrArray *fates;
  gpointer kept; /* borrowed; whatever the check needs */
  int number;
} Scene;

TestFate *scene_new_fate (Scene *scene);

/* Both count the object among those that must be freed, and return it. */
gpointer scene_follow (Scene *scene, gpointer object);
gpointer scene_new_node (Scene *scene, GType type);

typedef struct
{
  /* Returns the only outside reference, to an object that leads to all the others. */
  gpointer (*build) (Scene *scene);
  /* Asserts that the structure still works. */
  void (*check) (Scene *scene, gpointer handle);
  /* May be NULL. Asserts more, once it is freed. */
  void (*check_freed) (Scene *scene);
} Case;

/* Adds @path/freed, and its twin @path/kept in which the reference keeps everything whole. */
void add_case (const char *path, Case test);
