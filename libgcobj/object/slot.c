/* The managed fields of classes that a language binding defines. They are the words of a store that
 * hangs from the guest's cell. */

#include "object/gc-object-class-private.h"
#include "object/gc-object-private.h"
#include "heap/teardown/hold.h"
#include "heap/base/lock.h"
#include "heap/store.h"

/* Two threads must not each make the store, or both release one value. */
static GcLock lock = GC_LOCK_INIT;

/* A fork cannot wait for the lock: its holder may be collecting, and need the forking thread's GIL.
 * That holder does not exist in the child. */
static void
reset_lock (void)
{
  lock = (GcLock) GC_LOCK_INIT;
}

static void
prepare_for_forks (void)
{
  pthread_atfork (NULL, NULL, reset_lock);
}

static GcField *
find_slot (GcObject *object, int slot)
{
  const GcLayout *layout = gc_instance_layout ((GcInstance *) object);

  return slot >= 0 && (guint) slot < layout->n_slots ? &layout->slots[slot] : NULL;
}

static GcStore **
home_of (GcObject *object)
{
  return (GcStore **) &gc_guest_of ((GcInstance *) object)->slots;
}

static GcWord
read_slot (GcObject *object, int slot)
{
  const GcStore *store = gc_atomic_acquire (home_of (object));

  return store != NULL ? gc_atomic_acquire (&store->words[slot]) : 0;
}

static void
write_slot (GcObject *object, const GcField *field, gconstpointer content, GObject **extra)
{
  GcStore **home = home_of (object);

  if (*home == NULL)
    gc_store_resize (object, home, gc_instance_layout ((GcInstance *) object)->n_slots);

  if (content == NULL)
    gc_store_put (object, *home, field->offset, 0);
  else if (field->kind == GC_FIELD_STRING)
    gc_store_put_string (object, home, field->offset, content);
  else
    gc_store_put_object (object, *home, field->offset, (GObject *) content, extra);
}

gboolean
gc_object_set_slot (GcObject *object, int slot, const GValue *value)
{
  static pthread_once_t once = PTHREAD_ONCE_INIT;
  GObject *extra = NULL, *released = NULL;
  gboolean has_changed;
  gpointer content;
  GcField *field;
  GcWord before;

  g_return_val_if_fail (GC_IS_OBJECT (object), FALSE);
  field = find_slot (object, slot);
  g_return_val_if_fail (field != NULL, FALSE);
  g_return_val_if_fail (field->kind == GC_FIELD_STRING ? G_VALUE_HOLDS_STRING (value)
                                                       : G_VALUE_HOLDS_OBJECT (value),
                        FALSE);

  content = g_value_peek_pointer (value);
  if (field->kind == GC_FIELD_OBJECT && content != NULL)
    {
      if (!gc_field_accepts (field, G_OBJECT (object), content, G_STRFUNC))
        return FALSE;
      extra = gc_store_prepare (content);
    }

  pthread_once (&once, prepare_for_forks);
  gc_pacer_poll_quietly ();
  gc_world_enter ();
  gc_lock (&lock);
  before = read_slot (object, slot);
  has_changed = field->kind == GC_FIELD_STRING
                    ? g_strcmp0 (gc_word_to_pointer (before), content) != 0
                    : gc_word_to_pointer (before) != content;
  if (has_changed)
    {
      write_slot (object, field, content, &extra);
      released = gc_store_release (object, before);
    }
  gc_unlock (&lock);
  gc_world_leave ();

  if (released != NULL)
    gc_hold_drop_foreign (released);
  g_clear_object (&extra);
  return has_changed;
}

void
gc_object_get_slot (GcObject *object, int slot, GValue *value)
{
  const GcField *field;

  g_return_if_fail (GC_IS_OBJECT (object));
  field = find_slot (object, slot);
  g_return_if_fail (field != NULL);

  gc_world_enter ();
  if (field->kind == GC_FIELD_STRING)
    g_value_set_string (value, gc_word_to_pointer (read_slot (object, slot)));
  else
    g_value_set_object (value, gc_word_to_pointer (read_slot (object, slot)));
  gc_world_leave ();
}
