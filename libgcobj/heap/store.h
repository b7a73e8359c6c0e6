/* Backing stores: vectors of traced words that the collector may move.
 *
 * A store has one owner, a GcObject, and one pointer to it, its home: a member declared with
 * gc_object_class_add_store(). The home is NULL until the first resize and after disposal.
 *
 * Every call here is made between gc_world_enter() and gc_world_leave(). No collection happens in
 * between, except inside the calls that allocate, so read the home again after those. Never keep a
 * GcStore pointer across user code. An operation that may allocate calls gc_pacer_poll_quietly()
 * before it enters.
 */
#pragma once

#include <glib-object.h>

#include "heap/barrier.h"
#include "heap/base/world.h"
#include "heap/memory/store-space.h"
#include "heap/pacer.h"
#include "heap/teardown/hold.h"

/* Allocates; may collect, but runs no user code. Replaces the store by one of @capacity words that
 * starts with as many of the old words as fit; the rest are 0. Words that are cut off must not be
 * foreign objects. */
void gc_store_resize (gpointer owner, GcStore **home, gsize capacity);

/* The same, but the new store is all 0, and the old one is returned so that its words can be moved
 * over with gc_store_put(). It stays readable until the next allocation or gc_world_leave(). */
const GcStore *gc_store_replace (gpointer owner, GcStore **home, gsize capacity);

/* Writes an integer, 0, or a word that is being moved within the owner's stores. It takes and
 * releases nothing. */
void gc_store_put (gpointer owner, GcStore *store, gsize index, GcWord word);

/* Like memmove(). It takes and releases nothing; the caller zeroes the words it has vacated. */
void gc_store_move (gpointer owner, GcStore *store, gsize to, gsize from, gsize n_words);

/* For the functions here: @target is the cell that @word points to, or NULL. */
GC_ALWAYS_INLINE void
gc_store_write (GcInstance *owner, GcStore *store, gsize index, GcWord word, GcCell *target)
{
  guint8 *cards = gc_page_of (store)->cards;

  gc_atomic_release (&store->words[index], word);
  if (target == NULL || !gc_barrier_mark (target))
    return;

  /* A store has a dirty card only while its owner is young or remembered (invariant REMEMBERED). */
  if (cards != NULL && gc_atomic_load (&cards[index / GC_WORDS_PER_CARD]))
    return;
  if (cards != NULL)
    gc_atomic_set (&cards[index / GC_WORDS_PER_CARD], TRUE);
  gc_barrier_remember (gc_cell_of (owner));
}

/* Storing an object takes three steps, because references are taken and dropped outside the heap:
 *
 *   GObject *extra = gc_store_prepare (value);      before gc_world_enter()
 *   gc_store_put_object (owner, store, i, value, &extra);
 *   g_clear_object (&extra);                        after gc_world_leave()
 *
 * gc_store_prepare() returns a new reference to @value, or NULL if none is needed. Putting it
 * consumes that reference, and clears @extra, if it becomes the hold or if @value is foreign. The
 * word that it overwrites is not released.
 */
static inline GObject *
gc_store_prepare (GObject *value)
{
  return gc_hold_prepare (value);
}

GC_ALWAYS_INLINE void
gc_store_put_object (gpointer owner, GcStore *store, gsize index, GObject *value, GObject **extra)
{
  gc_store_write (owner, store, index, (GcWord) value, gc_hold_adopt (owner, value, extra));
}

/* Returns the reference that a word owned, if it is a foreign object, else NULL. Call it for a word
 * that is being removed, and unref the result after gc_world_leave(). */
GObject *gc_store_release (gpointer owner, GcWord word);

/* Allocates; may collect, but runs no user code. Puts a managed copy of @text at @index. */
void gc_store_put_string (gpointer owner, GcStore **home, gsize index, const char *text);
