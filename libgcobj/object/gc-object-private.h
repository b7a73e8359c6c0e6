/* What the library's own classes and the language bindings need beyond gc-object.h. */
#pragma once

#include "gc-object.h"
#include "heap/base/export.h"
#include "heap/memory/instance.h"

/* Sets the library up, once. Any thread. */
void gc_init (void);

/* What that comes down to: GcObject's class_init calls @func. */
void gc_set_start_up_hook (void (*func) (void));

/* gc_object_new() for a class of the library's own, whose caller sets the construct properties'
 * members itself. */
gpointer gc_object_new_bare (GType type);

static inline gboolean
gc_resident_may_have_handlers (gpointer resident)
{
  guint32 flags = gc_atomic_load (gc_object_flags_of (resident));

  return flags != gc_instance_facts.pristine_flags && flags != gc_instance_facts.newborn_flags;
}

/* FALSE if no handler can be connected to a signal of @object's class or ancestors; TRUE leaves it
 * open. The signals of interfaces do not show. */
static inline gboolean
gc_object_may_have_handlers (gpointer object)
{
  return !gc_region_contains (object) || gc_resident_may_have_handlers (object);
}

/* What gc_object_set_external_size() has set. */
gsize gc_object_get_external_size (GObject *object);

/* Declares a `GcStore *` member (heap/store.h). Disposal empties it. */
void gc_object_class_add_store (GcObjectClass *klass, const char *name, gssize offset);

/* Declares a managed field that has no room in the instance struct, for a class that a binding
 * defines. @type is an object type or G_TYPE_STRING. Returns its index, or -1 after a critical. */
GC_PRIVATE_EXPORT int gc_object_class_add_slot (GcObjectClass *klass, const char *name, GType type);

/* Returns whether the slot changed. Neither notifies. @value is initialized by the caller. */
GC_PRIVATE_EXPORT gboolean gc_object_set_slot (GcObject *object, int slot, const GValue *value);
GC_PRIVATE_EXPORT void gc_object_get_slot (GcObject *object, int slot, GValue *value);
