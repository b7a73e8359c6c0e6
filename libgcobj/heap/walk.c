#include "heap/walk.h"

#include "heap/marking/pieces.h"
#include "heap/memory/store-space.h"
#include "heap/memory/words.h"
#include "heap/sweeping/sweeper.h"

static void
walk_page (GcPage *page, GType type, GcObjectFunc func, gpointer user_data)
{
  for (guint group = 0; group < page->n_groups; group++)
    {
      /* @func may have allocated, and a buffer's slots hold nothing yet. */
      if (page->pool->buffer.page == page)
        gc_buffer_retire (&page->pool->buffer);

      /* Nothing would notice a reference to what has been found dead. */
      GC_FOREACH_BIT (rest, page->bits[group].allocated & ~gc_pieces_dead_in (page, group))
        {
          GcInstance *instance = gc_cell_instance (gc_page_cell_at (page, group, rest));

          if (instance != NULL && !gc_instance_has (instance, GC_FLAG_FINALIZED) &&
              (page->kind == GC_PAGE_RESIDENTS ||
               g_type_is_a (gc_instance_layout (instance)->type, type)))
            func (&instance->object, user_data);
        }
    }
}

static void
walk_instances (GType type, GcObjectFunc func, gpointer user_data)
{
  g_autoptr (GPtrArray) pages = NULL;

  gc_sweeper_finish ();
  gc_pools_retire_buffers ();
  pages = gc_pages_list ();

  for (guint i = 0; i < pages->len; i++)
    {
      GcPage *page = pages->pdata[i];

      if (page->kind == GC_PAGE_GUESTS ||
          (page->kind == GC_PAGE_RESIDENTS && g_type_is_a (page->layout->type, type)))
        walk_page (page, type, func, user_data);
    }
}

void
gc_walk_objects (GcObjectFunc func, gpointer user_data)
{
  walk_instances (G_TYPE_OBJECT, func, user_data);
}

static void
count_object (GObject *object, gpointer count)
{
  ++*(gsize *) count;
}

gsize
gc_walk_count_instances (GType type)
{
  gsize count = 0;

  walk_instances (type, count_object, &count);
  return count;
}

typedef struct
{
  GcRefFunc func;
  gpointer user_data;
} RefVisit;

static inline void
report_word (GcInstance *owner, GcWord word, const GcField *field, gssize index, gpointer data)
{
  const RefVisit *visit = data;
  GcRef ref = { .target = gc_word_to_pointer (word), .name = field->name, .index = index };

  if (gc_word_is_object (word))
    ref.kind = !gc_instance_has (owner, GC_FLAG_HAS_FOREIGN) || gc_object_is_managed (ref.target)
                   ? GC_REF_MANAGED
                   : GC_REF_FOREIGN;
  else if (word & GC_WORD_TAG_STRING)
    ref.kind = GC_REF_STRING;
  else
    return;

  visit->func (&ref, visit->user_data);
}

void
gc_walk_refs (GObject *object, GcRefFunc func, gpointer user_data)
{
  gc_instance_foreach_word ((GcInstance *) object, report_word, &(RefVisit){ func, user_data });
}

gboolean
gc_walk_is_managed (GObject *object)
{
  return gc_object_is_managed (object);
}

gboolean
gc_walk_is_held (GObject *object)
{
  return gc_atomic_acquire (&((GcInstance *) object)->hold) == GC_HOLD_HELD;
}

gboolean
gc_walk_has_foreign (GObject *object)
{
  return gc_instance_has ((GcInstance *) object, GC_FLAG_HAS_FOREIGN);
}

static gsize
size_of_store (const GcStore *store)
{
  return store != NULL ? gc_store_size_for (store->capacity) : 0;
}

gsize
gc_walk_size_of (GObject *object)
{
  GcInstance *instance = (GcInstance *) object;
  const GcLayout *layout = gc_instance_layout (instance);
  gsize size = layout->size;

  GC_FOREACH_FIELD (i, layout, GC_FIELD_STORE)
    size += size_of_store (*gc_layout_field_address (layout, instance, i));
  return size + (layout->n_slots > 0 ? size_of_store (gc_guest_of (instance)->slots) : 0);
}

static guint32 *
tag_of (GObject *object)
{
  GcInstance *instance = (GcInstance *) object;

  return gc_instance_is_guest (instance) ? &gc_guest_of (instance)->tag : &instance->number;
}

guint32
gc_walk_get_tag (GObject *object)
{
  return *tag_of (object);
}

void
gc_walk_set_tag (GObject *object, guint32 tag)
{
  gc_atomic_set (tag_of (object), tag & ~GC_NUMBER_GUEST);
}
