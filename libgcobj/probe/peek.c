#include "probe/peek.h"

#include <dlfcn.h>
#include <errno.h>

#include "inspect/hash-tables.h"
#include "inspect/memory.h"

/* Bounds the walk of a list that has been freed, which may run in a circle. */
#define MAX_REAL_ITEMS (1 << 22)

gboolean
gc_peek (gconstpointer address, gpointer buffer, gsize size)
{
  static gboolean has_warned;
  gssize n_read;

  if (GPOINTER_TO_SIZE (address) < 4096 || GPOINTER_TO_SIZE (address) % GC_WORD != 0)
    return FALSE;

  n_read = gc_memory_copy (address, buffer, size);
  if (n_read < 0 && !has_warned)
    {
      g_warning (
          "Cannot examine other libraries' objects (process_vm_readv() is forbidden, and "
          "/proc/self/mem: %s); cycles through their private references will not be collected",
          g_strerror (errno));
      has_warned = TRUE;
    }
  return n_read == (gssize) size;
}

gpointer
gc_peek_field (gpointer base, int offset)
{
  /* In integers, since @base may be no address. */
  gpointer address = GSIZE_TO_POINTER (GPOINTER_TO_SIZE (base) + offset), value;

  return gc_peek (address, &value, sizeof value) ? value : NULL;
}

/* An object is known by methods that no class overrides all of. */
GType
gc_peek_type (gpointer pointer)
{
  const GObjectClass *base = g_type_class_peek (G_TYPE_OBJECT);
  GObjectClass klass;

  if (!gc_peek (gc_peek_field (pointer, 0), &klass, sizeof klass) ||
      (klass.dispatch_properties_changed != base->dispatch_properties_changed &&
       klass.constructor != base->constructor))
    return G_TYPE_INVALID;
  return G_TYPE_FROM_CLASS (&klass);
}

static gboolean
is_hash_table (gpointer pointer)
{
  GcHashTableHead head;
  Dl_info info;

  return gc_hash_table_peek (pointer, &head) && dladdr (head.hash_function, &info) != 0;
}

/* A sequence points to itself, and the node that it starts with points back to it. */
static gboolean
is_sequence (gpointer pointer)
{
  g_autoptr (GSequence) model = g_sequence_new (NULL);
  gpointer model_end = g_sequence_get_end_iter (model);
  gpointer end = gc_peek_field (pointer, 0);
  guint n_matches = 0;

  if (end == NULL || gc_peek_field (model, 0) != model_end)
    return FALSE;

  for (int offset = 0; offset < GC_RECORD_SIZE; offset += GC_WORD)
    {
      n_matches +=
          gc_peek_field (model, offset) == model && gc_peek_field (pointer, offset) == pointer;
      n_matches +=
          gc_peek_field (model_end, offset) == model && gc_peek_field (end, offset) == pointer;
    }
  return n_matches >= 2;
}

static gboolean
add_list (gpointer link, guint limit, GPtrArray *items)
{
  for (guint n = 0; link != NULL; n++)
    {
      GSList copy;

      if (n == limit || !gc_peek (link, &copy, sizeof copy))
        return FALSE;
      g_ptr_array_add (items, copy.data);
      link = copy.next;
    }
  return TRUE;
}

static gboolean
add_array (gpointer base, int offset, guint limit, GPtrArray *items)
{
  gpointer start = gc_peek_field (base, offset);
  gsize size = GPOINTER_TO_SIZE (gc_peek_field (base, offset + GC_WORD)) - GPOINTER_TO_SIZE (start);

  if (size > (gsize) limit * GC_WORD || size % GC_WORD != 0)
    return FALSE;
  for (int at = 0; at < (int) size; at += GC_WORD)
    g_ptr_array_add (items, gc_peek_field (start, at));
  return TRUE;
}

static gboolean
add_pointers (gpointer array, guint limit, GPtrArray *items)
{
  GPtrArray copy;

  if (!gc_peek (array, &copy, sizeof copy) || copy.len > limit)
    return FALSE;
  for (int i = 0; i < (int) copy.len; i++)
    g_ptr_array_add (items, gc_peek_field (copy.pdata, i * GC_WORD));
  return TRUE;
}

static gboolean
add_records (GcTreeNode *node, guint *n_nodes, guint limit, GPtrArray *items)
{
  GcTreeNode copy;

  if (node == NULL)
    return TRUE;
  if (++*n_nodes > limit || !gc_peek (node, &copy, sizeof copy))
    return FALSE;
  g_ptr_array_add (items, node + 1);
  return add_records (copy.left, n_nodes, limit, items) &&
         add_records (copy.right, n_nodes, limit, items);
}

static gboolean
add_tree (gpointer tree, guint limit, GPtrArray *items)
{
  GcTree copy;
  guint n_nodes = 0;

  return tree == NULL ||
         (gc_peek (tree, &copy, sizeof copy) && add_records (copy.root, &n_nodes, limit, items));
}

static gboolean
add_value (gpointer base, int offset, GPtrArray *items)
{
  GType held = GPOINTER_TO_SIZE (gc_peek_field (base, offset));
  gpointer object = gc_peek_field (base, offset + (int) G_STRUCT_OFFSET (GValue, data));
  GType type = gc_peek_type (object);
  g_autofree GType *interfaces = type != G_TYPE_INVALID ? g_type_interfaces (type, NULL) : NULL;
  gboolean matches = FALSE;

  /* Only compared, since it may be no type. */
  for (GType *each = interfaces; each != NULL && *each != G_TYPE_INVALID; each++)
    matches |= *each == held;
  for (; type != G_TYPE_INVALID; type = g_type_parent (type))
    matches |= type == held;

  if (matches)
    g_ptr_array_add (items, object);
  return TRUE;
}

static void
add_item (gpointer item, gpointer items)
{
  g_ptr_array_add (items, item);
}

gboolean
gc_peek_step (const GcPath *path, guint index, gpointer pointer, guint limit, GPtrArray *items)
{
  GcPath alone = { { path->steps[index] }, { 0 }, path->quark };
  int offset = path->offsets[index];

  switch ((GcStep) path->steps[index])
    {
    case GC_STEP_FIELD:
      g_ptr_array_add (items, gc_peek_field (pointer, offset));
      return TRUE;
    case GC_STEP_VALUE:
      return add_value (pointer, offset, items);
    case GC_STEP_ARRAY:
      return add_array (pointer, offset, limit, items);
    case GC_STEP_POINTERS:
      return add_pointers (pointer, limit, items);
    case GC_STEP_LIST:
      return add_list (pointer, limit, items);
    case GC_STEP_TREE:
      return add_tree (pointer, limit, items);
    case GC_STEP_NESTED_LISTS:
      return add_list (gc_peek_field (pointer, offset), limit, items);
    case GC_STEP_NESTED_TREES:
      return add_tree (gc_peek_field (pointer, offset), limit, items);
    case GC_STEP_KEYS:
    case GC_STEP_VALUES:
      if (!is_hash_table (pointer))
        return FALSE;
      break;
    case GC_STEP_SEQUENCE:
      if (!is_sequence (pointer))
        return FALSE;
      break;
    case GC_STEP_QDATA:
    case GC_STEP_END:
      break;
    }

  gc_path_follow (&alone, pointer, add_item, items);
  return TRUE;
}

void
gc_path_follow_carefully (const GcPath *path,
                          gpointer object,
                          GcPointerFunc func,
                          gpointer user_data)
{
  g_autoptr (GPtrArray) pointers = g_ptr_array_new ();

  g_ptr_array_add (pointers, object);
  for (guint index = 0; path->steps[index] != GC_STEP_END; index++)
    {
      gboolean is_nested =
          path->steps[index] == GC_STEP_NESTED_TREES || path->steps[index] == GC_STEP_NESTED_LISTS;
      GPtrArray *next = is_nested ? g_ptr_array_ref (pointers) : g_ptr_array_new ();

      for (guint i = 0; i < MIN (pointers->len, MAX_REAL_ITEMS); i++)
        if (pointers->pdata[i] != NULL)
          gc_peek_step (path, index, pointers->pdata[i], MAX_REAL_ITEMS, next);
      g_ptr_array_unref (pointers);
      pointers = next;
    }

  for (guint i = 0; i < pointers->len; i++)
    if (gc_peek_type (pointers->pdata[i]) != G_TYPE_INVALID)
      func (pointers->pdata[i], user_data);
}
