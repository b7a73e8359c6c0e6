/* Searches a probe's private fields. Any word may be an integer, or point to a smaller block than
 * the search supposes, so everything is read through the kernel. */
#include "probe/path.h"

#include <errno.h>
#include <sys/uio.h>
#include <unistd.h>

#define WORD ((int) sizeof (gpointer))

/* How far to look into a struct that is not an instance, whose size is unknown. */
#define RECORD_SIZE (6 * WORD)

/* No container of a probe is larger. Bounds the walk of something that only looks like one. */
#define MAX_ITEMS 16

/* The offsets of a type's own fields: its private struct, then its part of the instance. */
typedef struct
{
  int start[2];
  int end[2];
} Extent;

typedef struct
{
  GcPath path;
  GObject *object;
  Extent extent;
  GType via;

  /* It looks for paths to a target, or else for parts. */
  GObject *target;
  GArray *found;
  GType part_type;
  GPtrArray *parts;
} Search;

gboolean
gc_peek (gconstpointer address, gpointer buffer, gsize size)
{
  static gboolean has_warned;
  struct iovec local = { buffer, size }, remote = { (gpointer) address, size };
  gssize n_read;

  if (GPOINTER_TO_SIZE (address) < 4096 || GPOINTER_TO_SIZE (address) % WORD != 0)
    return FALSE;

  n_read = process_vm_readv (getpid (), &local, 1, &remote, 1, 0);
  if (n_read < 0 && errno != EFAULT && !has_warned)
    {
      g_warning ("Cannot examine GTK's objects (process_vm_readv: %s); cycles through their "
                 "private references will not be collected",
                 g_strerror (errno));
      has_warned = TRUE;
    }
  return n_read == (gssize) size;
}

static gpointer
peek_field (gpointer base, int offset)
{
  /* In integers, since @base may be no address. */
  gpointer address = GSIZE_TO_POINTER (GPOINTER_TO_SIZE (base) + offset), value;

  return gc_peek (address, &value, sizeof value) ? value : NULL;
}

static gboolean
is_instance_of (gpointer pointer, GType type)
{
  gpointer klass = peek_field (pointer, 0);

  return klass != NULL && klass == g_type_class_peek (type);
}

static Extent
extent_of (gpointer instance, GType type)
{
  GType types[] = { type, g_type_parent (type) };
  int privates[2], sizes[2];

  for (guint i = 0; i < 2; i++)
    {
      GTypeQuery query;

      g_type_query (types[i], &query);
      sizes[i] = (int) query.instance_size;
      privates[i] =
          (int) ((char *) g_type_instance_get_private (instance, types[i]) - (char *) instance);
    }
  return (Extent){ { privates[0], sizes[1] }, { privates[1], sizes[0] } };
}

/* A table with one of the two hash functions that GTK uses, where a table of our own has it.
 * That has padding, with perhaps a stale copy of one function in it, so both are looked for. */
static gboolean
is_hash_table (gpointer pointer)
{
  g_autoptr (GHashTable) model = g_hash_table_new (g_str_hash, g_str_equal);

  for (int offset = 0; offset < 16 * WORD; offset += WORD)
    if (peek_field (model, offset) == (gpointer) g_str_hash &&
        peek_field (model, offset + WORD) == (gpointer) g_str_equal)
      {
        gpointer hash = peek_field (pointer, offset);

        return hash == (gpointer) g_str_hash || hash == (gpointer) g_direct_hash;
      }
  return FALSE;
}

/* A sequence points to itself, and the node that it starts with points back to it. */
static gboolean
is_sequence (gpointer pointer)
{
  g_autoptr (GSequence) model = g_sequence_new (NULL);
  gpointer model_end = g_sequence_get_end_iter (model);
  gpointer end = peek_field (pointer, 0);
  guint n_matches = 0;

  if (end == NULL || peek_field (model, 0) != model_end)
    return FALSE;

  for (int offset = 0; offset < RECORD_SIZE; offset += WORD)
    {
      n_matches += peek_field (model, offset) == model && peek_field (pointer, offset) == pointer;
      n_matches += peek_field (model_end, offset) == model && peek_field (end, offset) == pointer;
    }
  return n_matches >= 2;
}

static gboolean
add_list (gpointer link, GPtrArray *items)
{
  for (guint n = 0; link != NULL; n++)
    {
      GSList copy;

      if (n == MAX_ITEMS || !gc_peek (link, &copy, sizeof copy))
        return FALSE;
      g_ptr_array_add (items, copy.data);
      link = copy.next;
    }
  return TRUE;
}

static gboolean
add_array (gpointer base, int offset, GPtrArray *items)
{
  gpointer start = peek_field (base, offset);
  gsize size = GPOINTER_TO_SIZE (peek_field (base, offset + WORD)) - GPOINTER_TO_SIZE (start);

  if (size > (gsize) MAX_ITEMS * WORD || size % WORD != 0)
    return FALSE;
  for (int at = 0; at < (int) size; at += WORD)
    g_ptr_array_add (items, peek_field (start, at));
  return TRUE;
}

static gboolean
add_pointers (gpointer array, GPtrArray *items)
{
  GPtrArray copy;

  if (!gc_peek (array, &copy, sizeof copy) || copy.len > MAX_ITEMS)
    return FALSE;
  for (int i = 0; i < (int) copy.len; i++)
    g_ptr_array_add (items, peek_field (copy.pdata, i * WORD));
  return TRUE;
}

static gboolean
add_records (GcTreeNode *node, guint *n_nodes, GPtrArray *items)
{
  GcTreeNode copy;

  if (node == NULL)
    return TRUE;
  if (++*n_nodes > MAX_ITEMS || !gc_peek (node, &copy, sizeof copy))
    return FALSE;
  g_ptr_array_add (items, node + 1);
  return add_records (copy.left, n_nodes, items) && add_records (copy.right, n_nodes, items);
}

static gboolean
add_tree (gpointer tree, GPtrArray *items)
{
  GcTree copy;
  guint n_nodes = 0;

  return tree == NULL ||
         (gc_peek (tree, &copy, sizeof copy) && add_records (copy.root, &n_nodes, items));
}

static void
add_item (gpointer item, gpointer items)
{
  g_ptr_array_add (items, item);
}

/* Returns FALSE if @pointer cannot be what the step takes. */
static gboolean
take_step (const GcPath *path, guint index, gpointer pointer, GPtrArray *items)
{
  GcPath alone = { { path->steps[index] }, { 0 }, path->quark };
  int offset = path->offsets[index];

  switch ((GcStep) path->steps[index])
    {
    case GC_STEP_FIELD:
      g_ptr_array_add (items, peek_field (pointer, offset));
      return TRUE;
    case GC_STEP_ARRAY:
      return add_array (pointer, offset, items);
    case GC_STEP_POINTERS:
      return add_pointers (pointer, items);
    case GC_STEP_LIST:
      return add_list (pointer, items);
    case GC_STEP_TREE:
      return add_tree (pointer, items);
    case GC_STEP_NESTED_LISTS:
      return add_list (peek_field (pointer, offset), items);
    case GC_STEP_NESTED_TREES:
      return add_tree (peek_field (pointer, offset), items);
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

static gboolean
is_hit (Search *search, GPtrArray *ends)
{
  if (!g_ptr_array_find (ends, search->target, NULL))
    return FALSE;
  for (guint i = 0; i < ends->len; i++)
    if (!is_instance_of (ends->pdata[i], G_OBJECT_TYPE (search->target)))
      return FALSE;
  return TRUE;
}

/* Other objects have roles of their own, and some have a field that points to their private
 * struct. An object is known by a method that hardly any class overrides. */
static gboolean
is_record (Search *search, gpointer pointer)
{
  const int method = G_STRUCT_OFFSET (GObjectClass, dispatch_properties_changed);

  return pointer != G_STRUCT_MEMBER_P (search->object, search->extent.start[0]) &&
         peek_field (peek_field (pointer, 0), method) !=
             peek_field (g_type_class_peek (G_TYPE_OBJECT), method);
}

static void search_from (Search *search, guint index, GPtrArray *pointers);

static void
try_offset (Search *search, guint index, int offset, GPtrArray *pointers)
{
  g_autoptr (GPtrArray) next = g_ptr_array_new ();

  search->path.offsets[index] = offset;
  for (guint i = 0; i < pointers->len; i++)
    if (!take_step (&search->path, index, pointers->pdata[i], next))
      return;

  while (g_ptr_array_remove_fast (next, NULL))
    ;
  if (next->len > 0)
    search_from (search, index + 1, next);
}

/* @pointers are all that the steps before @index lead to. */
static void
search_from (Search *search, guint index, GPtrArray *pointers)
{
  GcStep step = search->path.steps[index];
  Extent extent = { { 0 }, { RECORD_SIZE } };

  if (step == GC_STEP_END)
    {
      if (search->target == NULL && is_instance_of (pointers->pdata[0], search->part_type))
        g_ptr_array_add (search->parts, pointers->pdata[0]);
      else if (search->target != NULL && is_hit (search, pointers))
        g_array_append_val (search->found, search->path);
      return;
    }

  if (step != GC_STEP_FIELD && step != GC_STEP_ARRAY && step != GC_STEP_NESTED_TREES &&
      step != GC_STEP_NESTED_LISTS)
    extent.end[0] = WORD;
  else if (index == 0)
    extent = search->extent;
  else if (index == 1 && search->via != G_TYPE_INVALID)
    {
      if (!is_instance_of (pointers->pdata[0], search->via))
        return;
      extent = extent_of (pointers->pdata[0], search->via);
    }
  else if (!is_record (search, pointers->pdata[0]))
    return;
  else if (index == 1 && search->path.has_large_record)
    extent.end[0] *= 2;

  for (guint part = 0; part < 2; part++)
    for (int offset = extent.start[part]; offset + WORD <= extent.end[part]; offset += WORD)
      try_offset (search, index, offset, pointers);
}

static void
run_search (Search *search, const GcPath *shape, GObject *object, GType type)
{
  g_autoptr (GPtrArray) start = g_ptr_array_new ();

  search->path = *shape;
  search->object = object;
  search->extent = extent_of (object, type);
  g_ptr_array_add (start, object);
  search_from (search, 0, start);
}

GArray *
gc_path_search (const GcPath *shape, GObject *object, GType type, const char *via, GObject *target)
{
  Search search = {
    .target = target,
    .via = via != NULL ? g_type_from_name (via) : G_TYPE_INVALID,
    .found = g_array_new (FALSE, FALSE, sizeof (GcPath)),
  };

  if (via == NULL || search.via != G_TYPE_INVALID)
    run_search (&search, shape, object, type);
  return search.found;
}

GPtrArray *
gc_path_find_parts (const GcPath *shape, GObject *object, GType type, GType part_type)
{
  Search search = { .part_type = part_type, .parts = g_ptr_array_new () };

  run_search (&search, shape, object, type);
  return search.parts;
}
