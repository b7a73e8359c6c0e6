/* Searches a probe's private fields for the paths of a given shape. */
#include "probe/fields.h"
#include "probe/peek.h"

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

static Extent
extent_of (gpointer instance, GType type)
{
  GType parent = g_type_parent (type);

  return (Extent){
    { gc_instance_private_offset (instance, type), (int) gc_instance_size (parent) },
    { gc_instance_private_offset (instance, parent), (int) gc_instance_size (type) },
  };
}

static gboolean
is_hit (Search *search, GPtrArray *ends)
{
  if (!g_ptr_array_find (ends, search->target, NULL))
    return FALSE;
  for (guint i = 0; i < ends->len; i++)
    if (gc_peek_type (ends->pdata[i]) != G_OBJECT_TYPE (search->target))
      return FALSE;
  return TRUE;
}

/* Other objects have roles of their own, and some have a field that points to their private
 * struct. */
static gboolean
is_record (Search *search, gpointer pointer)
{
  return pointer != G_STRUCT_MEMBER_P (search->object, search->extent.start[0]) &&
         gc_peek_type (pointer) == G_TYPE_INVALID;
}

static void search_from (Search *search, guint index, GPtrArray *pointers);

static void
try_offset (Search *search, guint index, int offset, GPtrArray *pointers)
{
  g_autoptr (GPtrArray) next = g_ptr_array_new ();

  search->path.offsets[index] = offset;
  for (guint i = 0; i < pointers->len; i++)
    if (!gc_peek_step (&search->path, index, pointers->pdata[i], MAX_ITEMS, next))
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
  Extent extent = { { 0 }, { GC_RECORD_SIZE } };

  if (step == GC_STEP_END)
    {
      if (search->target == NULL &&
          g_type_is_a (gc_peek_type (pointers->pdata[0]), search->part_type))
        g_ptr_array_add (search->parts, pointers->pdata[0]);
      else if (search->target != NULL && is_hit (search, pointers))
        g_array_append_val (search->found, search->path);
      return;
    }

  if (step != GC_STEP_FIELD && step != GC_STEP_VALUE && step != GC_STEP_ARRAY &&
      step != GC_STEP_NESTED_TREES && step != GC_STEP_NESTED_LISTS)
    extent.end[0] = GC_WORD;
  else if (index == 0)
    extent = search->extent;
  else if (index == 1 && search->via != G_TYPE_INVALID)
    {
      if (gc_peek_type (pointers->pdata[0]) != search->via)
        return;
      extent = extent_of (pointers->pdata[0], search->via);
    }
  else if (!is_record (search, pointers->pdata[0]))
    return;
  else if (index == search->path.large_record)
    extent.end[0] *= 2;

  for (guint part = 0; part < 2; part++)
    for (int offset = extent.start[part]; offset + GC_WORD <= extent.end[part]; offset += GC_WORD)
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
