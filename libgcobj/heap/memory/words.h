/* Every word that an object owns: its fields, the contents of its stores, and a binding's slots. */
#pragma once

#include "heap/memory/guest.h"
#include "heap/memory/store-format.h"

/* @index is the place in the field's store, or -1. @word may be 0 or an integer. */
typedef void (*GcWordFunc) (
    GcInstance *owner, GcWord word, const GcField *field, gssize index, gpointer user_data);

/* World stopped. Inlined, so that a caller pays only for what its @func looks at. */
GC_ALWAYS_INLINE void
gc_instance_foreach_word (GcInstance *instance, GcWordFunc func, gpointer user_data)
{
  const GcLayout *layout = gc_instance_layout (instance);
  const GcStore *store;

  GC_FOREACH_FIELD (i, layout, GC_FIELD_OBJECT)
    func (instance, (GcWord) *gc_layout_field_address (layout, instance, i), &layout->fields[i], -1,
          user_data);

  GC_FOREACH_FIELD (i, layout, GC_FIELD_STRING)
    {
      GcWord text = (GcWord) *gc_layout_field_address (layout, instance, i);

      if (text != 0)
        func (instance, text | GC_WORD_TAG_STRING, &layout->fields[i], -1, user_data);
    }

  GC_FOREACH_FIELD (i, layout, GC_FIELD_STORE)
    {
      store = *gc_layout_field_address (layout, instance, i);
      for (gsize j = 0; store != NULL && j < store->capacity; j++)
        func (instance, store->words[j], &layout->fields[i], (gssize) j, user_data);
    }

  store = layout->n_slots > 0 ? gc_guest_of (instance)->slots : NULL;
  for (guint i = 0; store != NULL && i < layout->n_slots; i++)
    func (instance, store->words[i], &layout->slots[i], -1, user_data);
}
