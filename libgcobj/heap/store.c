/* Writes to backing stores, with their barriers. */

#include "heap/store.h"

#include <string.h>

#include "heap/allocate.h"
#include "heap/barrier.h"
#include "heap/memory/cycle.h"
#include "heap/memory/store-space.h"
#include "heap/teardown/hold.h"

static inline GcCell *
cell_of_word (const GcInstance *owner, GcWord word)
{
  if (gc_word_is_object (word))
    return gc_target_cell (owner, gc_word_to_pointer (word));
  return (word & GC_WORD_TAG_STRING) != 0 ? gc_word_to_pointer (word) : NULL;
}

/* Invariant MOVED-WORDS: a word that moves could land behind a marker's scan. So the first move in
 * a cycle shades them all, and the barrier sees to those that come later. */
static void
shade_before_moving (GcInstance *owner, GcStore *store)
{
  if (!gc_is_marking () || store->shaded_in == gc_cycle_number)
    return;

  for (gsize i = 0; i < store->capacity; i++)
    {
      GcCell *target = cell_of_word (owner, store->words[i]);

      if (target != NULL)
        gc_barrier_mark (target);
    }
  gc_atomic_set (&store->shaded_in, gc_cycle_number);
}

static gboolean
has_dirty_card (const guint8 *cards, gsize first, gsize n_words)
{
  gsize first_card = first / GC_WORDS_PER_CARD;

  return memchr (cards + first_card, TRUE, gc_store_n_cards (first + n_words) - first_card) != NULL;
}

static GcStore *
allocate_successor (GcStore **home, gsize capacity)
{
  GcStore *store;

  g_assert (capacity <= GC_STORE_MAX_CAPACITY);

  store = gc_allocate_store (capacity);
  store->shaded_in = gc_is_marking () ? gc_cycle_number : 0;
  if (*home != NULL)
    {
      store->length = (*home)->length;
      store->spare = (*home)->spare;
    }
  return store;
}

static const GcStore *
install (GcInstance *owner, GcStore **home, GcStore *store)
{
  GcStore *before = *home;

  /* This also keeps a marker that has the former store queued from following its stale words. */
  if (before != NULL)
    shade_before_moving (owner, before);

  gc_atomic_release (home, store);
  gc_barrier_remember (gc_cell_of (owner));
  return before;
}

const GcStore *
gc_store_replace (gpointer owner, GcStore **home, gsize capacity)
{
  return install (owner, home, allocate_successor (home, capacity));
}

void
gc_store_resize (gpointer owner, GcStore **home, gsize capacity)
{
  GcStore *store = allocate_successor (home, capacity);
  const GcStore *before = *home;

  if (before != NULL)
    {
      gsize n_words = MIN (capacity, before->capacity);
      const guint8 *cards_before = gc_page_of (before)->cards;
      guint8 *cards = gc_page_of (store)->cards;

      memcpy (store->words, before->words, n_words * sizeof (GcWord));
      if (cards != NULL && cards_before != NULL)
        memcpy (cards, cards_before, gc_store_n_cards (n_words));
      else if (cards != NULL)
        memset (cards, TRUE, gc_store_n_cards (n_words));
    }
  install (owner, home, store);
}

void
gc_store_put (gpointer owner, GcStore *store, gsize index, GcWord word)
{
  gc_store_write (owner, store, index, word, cell_of_word (owner, word));
}

void
gc_store_move (gpointer owner, GcStore *store, gsize to, gsize from, gsize n_words)
{
  guint8 *cards = gc_page_of (store)->cards;
  GcWord *words = store->words;

  if (n_words == 0 || to == from)
    return;

  shade_before_moving (owner, store);
  if (cards != NULL && has_dirty_card (cards, from, n_words))
    memset (cards + to / GC_WORDS_PER_CARD, TRUE,
            gc_store_n_cards (to + n_words) - to / GC_WORDS_PER_CARD);

  /* A helper may be reading, and memmove() does not promise whole words. */
  if (!gc_is_marking () || !gc_cell_is_old (store))
    memmove (words + to, words + from, n_words * sizeof (GcWord));
  else if (to < from)
    for (gsize i = 0; i < n_words; i++)
      gc_atomic_release (&words[to + i], words[from + i]);
  else
    for (gsize i = n_words; i-- > 0;)
      gc_atomic_release (&words[to + i], words[from + i]);
}

GObject *
gc_store_release (gpointer owner, GcWord word)
{
  return gc_word_is_object (word) ? gc_hold_release (owner, gc_word_to_pointer (word)) : NULL;
}

void
gc_store_put_string (gpointer owner, GcStore **home, gsize index, const char *text)
{
  char *copy = gc_allocate_string (text);

  gc_store_write (owner, *home, index, (GcWord) copy | GC_WORD_TAG_STRING, (GcCell *) copy);
}
