#include "probe/path.h"

/* The rest of a path, for the callbacks of GLib's containers. */
typedef struct
{
  const GcPath *path;
  guint step;
  GcPointerFunc func;
  gpointer user_data;
} Rest;

static void follow (gpointer pointer, gpointer user_data);

/* The depth of a balanced tree is logarithmic. */
static void
foreach_record (GcTreeNode *node, GcPointerFunc func, gpointer user_data)
{
  for (; node != NULL; node = node->right)
    {
      foreach_record (node->left, func, user_data);
      func (node + 1, user_data);
    }
}

static void
push_record (gpointer record, gpointer stack)
{
  *(GSList **) stack = g_slist_prepend (*(GSList **) stack, record);
}

static void
follow_nested (gpointer record, GcStep step, int offset, Rest *rest)
{
  const GcPath inner = {
    { GC_STEP_FIELD, step == GC_STEP_NESTED_TREES ? GC_STEP_TREE : GC_STEP_LIST }, { offset }
  };
  GSList *stack = NULL;

  for (;;)
    {
      follow (record, rest);
      gc_path_follow (&inner, record, push_record, &stack);
      if (stack == NULL)
        return;
      record = stack->data;
      stack = g_slist_delete_link (stack, stack);
    }
}

static void
follow_table (GHashTable *table, GcStep step, Rest *rest)
{
  GHashTableIter iter;
  gpointer key, value;

  g_hash_table_iter_init (&iter, table);
  while (g_hash_table_iter_next (&iter, &key, &value))
    follow (step == GC_STEP_KEYS ? key : value, rest);
}

static void
follow (gpointer pointer, gpointer user_data)
{
  const Rest *here = user_data;
  const GcPath *path = here->path;
  GcStep step = path->steps[here->step];
  Rest rest = { path, here->step + 1, here->func, here->user_data };
  gpointer *fields;
  const GValue *value;

  if (pointer == NULL)
    return;

  switch (step)
    {
    case GC_STEP_END:
      here->func (pointer, here->user_data);
      break;
    case GC_STEP_FIELD:
      follow (G_STRUCT_MEMBER (gpointer, pointer, path->offsets[here->step]), &rest);
      break;
    case GC_STEP_VALUE:
      value = G_STRUCT_MEMBER_P (pointer, path->offsets[here->step]);
      if (G_VALUE_HOLDS_OBJECT (value))
        follow (g_value_get_object (value), &rest);
      break;
    case GC_STEP_ARRAY:
      fields = G_STRUCT_MEMBER_P (pointer, path->offsets[here->step]);
      for (gpointer *item = fields[0]; item != fields[1]; item++)
        follow (*item, &rest);
      break;
    case GC_STEP_QDATA:
      if (gc_has_qdata (pointer))
        follow (g_object_get_qdata (pointer, path->quark), &rest);
      break;
    case GC_STEP_POINTERS:
      for (guint i = 0; i < ((GPtrArray *) pointer)->len; i++)
        follow (((GPtrArray *) pointer)->pdata[i], &rest);
      break;
    case GC_STEP_LIST:
      for (GSList *link = pointer; link != NULL; link = link->next)
        follow (link->data, &rest);
      break;
    case GC_STEP_KEYS:
    case GC_STEP_VALUES:
      follow_table (pointer, step, &rest);
      break;
    case GC_STEP_SEQUENCE:
      for (GSequenceIter *iter = g_sequence_get_begin_iter (pointer);
           !g_sequence_iter_is_end (iter); iter = g_sequence_iter_next (iter))
        follow (g_sequence_get (iter), &rest);
      break;
    case GC_STEP_TREE:
      foreach_record (((GcTree *) pointer)->root, follow, &rest);
      break;
    case GC_STEP_NESTED_TREES:
    case GC_STEP_NESTED_LISTS:
      follow_nested (pointer, step, path->offsets[here->step], &rest);
      break;
    }
}

void
gc_path_follow (const GcPath *path, gpointer object, GcPointerFunc func, gpointer user_data)
{
  Rest rest = { path, 0, func, user_data };

  follow (object, &rest);
}
