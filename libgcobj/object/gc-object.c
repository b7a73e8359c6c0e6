/* The base type, and the making of its instances. */

#include "object/gc-object-private.h"

#include "object/lifecycle.h"
#include "heap/allocate.h"
#include "heap/collector.h"
#include "heap/memory/guest.h"
#include "heap/base/world.h"

/**
 * GcObject:
 *
 * A `GObject` whose managed fields are traced, so that cycles through them are collected.
 *
 * A subclass defined with GC_DEFINE_TYPE() or one of its variants has its instances in the managed
 * heap: they are *residents*. Those of any other subclass, and those made on another thread than
 * the heap's, are allocated by GLib: they are *guests*, which behave the same and are slower.
 *
 * A reference is the only root. An object that was never stored in a managed field is disposed by
 * its last unref; any other by the collector, once no referenced object reaches it. Disposal sets
 * the object fields to %NULL. String fields stay until the object is finalized.
 */

G_STATIC_ASSERT (sizeof (GcObject) == sizeof (GcInstance));

#define TYPE_CACHE_SIZE 256

/* The classes that gc_object_new() can make residents of with no help from GLib. Heap's thread. */
static struct
{
  GType type;
  GcClassInfo *info;
} type_cache[TYPE_CACHE_SIZE];

static GObjectClass *gobject_class;
static void (*start_up_hook) (void);
static gboolean is_set_up;

/* A resident that gc_object_new() has begun and leaves to GLib to finish. Heap's thread. */
static GObject *unfinished;

static inline guint
type_cache_index (GType type)
{
  return (guint) (type * G_GUINT64_CONSTANT (0x9e3779b97f4a7c15) >> 56) % TYPE_CACHE_SIZE;
}

/* An object without a hold can be traced only through a GWeakRef. */
static inline void
watch_if_traced (GObject *object, const GcClassInfo *info)
{
  if G_UNLIKELY (info->layout.has_trace && gc_group_hooks != NULL)
    gc_group_hooks->watch (object);
}

/* What g_type_create_instance() does. */
GC_ALWAYS_INLINE GObject *
create_resident (GcClassInfo *info)
{
  GObject *object = gc_allocate (&info->pool, GC_MAY_RUN_CODE);

  object->g_type_instance.g_class = (GTypeClass *) info->klass;
  object->ref_count = 1;
  *gc_object_flags_of (object) = gc_instance_facts.newborn_flags;

  for (guint i = 0; i < info->n_initializers; i++)
    {
      object->g_type_instance.g_class = info->initializers[i].klass;
      info->initializers[i].func (&object->g_type_instance, info->klass);
    }

  watch_if_traced (object, info);
  return object;
}

/* g_object_set_property() would notify at once; GLib holds that back until construction ends. */
static void
set_construct_property (GObject *object, GParamSpec *pspec, const GValue *value)
{
  GParamSpec *target = g_param_spec_get_redirect_target (pspec);
  GObjectClass *owner = pspec->owner_type == G_OBJECT_TYPE (object)
                            ? G_OBJECT_GET_CLASS (object)
                            : g_type_class_peek_static (pspec->owner_type);

  if (target == NULL)
    target = pspec;

  if (!g_value_type_compatible (G_VALUE_TYPE (value), target->value_type) ||
      !g_param_value_is_valid (target, value))
    {
      g_object_set_property (object, pspec->name, value);
      return;
    }

  owner->set_property (object, pspec->param_id, value, target);
  if ((target->flags & (G_PARAM_EXPLICIT_NOTIFY | G_PARAM_READABLE)) == G_PARAM_READABLE &&
      gc_object_may_have_handlers (object))
    g_object_notify_by_pspec (object, target);
}

static GcClassInfo *
find_info (GType type)
{
  GcClassInfo *info;
  guint index = type_cache_index (type);

  if (type_cache[index].type == type)
    return type_cache[index].info;

  info = gc_class_info_sealed (g_type_class_peek (type));
  if (info->is_resident && !G_TYPE_IS_ABSTRACT (type))
    {
      type_cache[index].type = type;
      type_cache[index].info = info;
      return info;
    }
  return NULL;
}

GObject *
gc_object_constructor (GType type, guint n_params, GObjectConstructParam *params)
{
  GcClassInfo *info = gc_world_is_heap_thread () ? find_info (type) : NULL;
  GObject *object;

  if (info == NULL)
    return gobject_class->constructor (type, n_params, params);
  if (unfinished != NULL)
    return g_steal_pointer (&unfinished);

  object = create_resident (info);
  for (guint i = 0; i < n_params; i++)
    set_construct_property (object, params[i].pspec, params[i].value);
  return object;
}

G_NO_INLINE static gpointer
new_through_glib (GType type)
{
  if (!g_type_is_a (type, GC_TYPE_OBJECT) || G_TYPE_IS_ABSTRACT (type))
    {
      g_critical ("gc_object_new: cannot make an instance of %s: it %s",
                  type != G_TYPE_INVALID ? g_type_name (type) : "an invalid type",
                  g_type_is_a (type, GC_TYPE_OBJECT) ? "is abstract"
                                                     : "does not derive from GcObject");
      return NULL;
    }
  return g_object_new_with_properties (type, 0, NULL, NULL);
}

GC_ALWAYS_INLINE gpointer
new_object (GType type, gboolean with_properties)
{
  guint index = type_cache_index (type);
  GcClassInfo *info;
  GObject *object;

  if G_UNLIKELY (!gc_world_is_heap_thread_fast () || type_cache[index].type != type)
    return new_through_glib (type);

  info = type_cache[index].info;
  if G_UNLIKELY (info == NULL || (with_properties && info->has_construct_properties))
    return new_through_glib (type);

  object = create_resident (info);

  /* An initializer has connected a handler, so notifications may be waiting. */
  if G_UNLIKELY (*gc_object_flags_of (object) != gc_instance_facts.newborn_flags)
    {
      unfinished = object;
      return new_through_glib (type);
    }

  *gc_object_flags_of (object) = gc_instance_facts.pristine_flags;
  if G_UNLIKELY (info->klass->parent_class.constructed != gobject_class->constructed)
    info->klass->parent_class.constructed (object);
  return object;
}

/**
 * gc_object_new: (skip)
 * @type: a type derived from `GcObject` that is not abstract
 *
 * Does what `g_object_new (type, NULL)` does, faster. Like it, this may collect, and with no main
 * loop running it may dispose and finalize garbage.
 *
 * Returns: (transfer full) (type GcObject): the new instance
 */
gpointer
gc_object_new (GType type)
{
  return new_object (type, TRUE);
}

gpointer
gc_object_new_bare (GType type)
{
  return new_object (type, FALSE);
}

gboolean
gc_object_may_have_handlers (gpointer object)
{
  guint32 flags;

  if (!gc_region_contains (object))
    return TRUE;

  flags = gc_atomic_load (gc_object_flags_of (object));
  return flags != gc_instance_facts.pristine_flags && flags != gc_instance_facts.newborn_flags;
}

/**
 * gc_object_is_resident:
 * @object: (type GcObject): an object
 *
 * Tells a resident from a guest.
 *
 * Returns: whether @object lives in the pages of the managed heap
 */
gboolean
gc_object_is_resident (gpointer object)
{
  g_return_val_if_fail (G_IS_OBJECT (object), FALSE);

  return gc_region_contains (object);
}

#define EXTERNAL_SIZE_KEY "gcobj-external-size"

static void
forget_external_size (gpointer bytes)
{
  gc_collector_add_external (-(gssize) GPOINTER_TO_SIZE (bytes));
}

gsize
gc_object_get_external_size (GObject *object)
{
  if (g_atomic_pointer_get (&object->qdata) == NULL)
    return 0;
  return GPOINTER_TO_SIZE (g_object_get_data (object, EXTERNAL_SIZE_KEY));
}

/**
 * gc_object_set_external_size:
 * @object: (type GcObject): an object
 * @bytes: the memory that it keeps outside the managed heap, such as the pixels of an image
 *
 * Makes collections come as soon as they would if @object were larger by @bytes. The size replaces
 * the one set before, and stops counting when @object is finalized. More than 2 GiB counts as 2
 * GiB.
 */
void
gc_object_set_external_size (gpointer object, gsize bytes)
{
  g_return_if_fail (GC_IS_OBJECT (object));

  /* Far past the point at which more would make no difference, and the sum cannot overflow. */
  bytes = MIN (bytes, (gsize) G_MAXINT / (GLIB_SIZEOF_VOID_P < 8 ? 64 : 1));

  gc_collector_add_external ((gssize) bytes);
  g_object_set_qdata_full (object, g_quark_from_static_string (EXTERNAL_SIZE_KEY),
                           GSIZE_TO_POINTER (bytes), bytes > 0 ? forget_external_size : NULL);
  gc_pacer_poll_quietly ();
}

/* Only a guest comes through here. */
static void
gc_object_init (GTypeInstance *instance, gpointer klass)
{
  GcClassInfo *info = gc_class_info_sealed (klass);

  gc_allocate_guest ((GcInstance *) instance, &info->layout);
  watch_if_traced ((GObject *) instance, info);
}

static void
gc_object_class_init (gpointer klass, gpointer unused)
{
  GObjectClass *object_class = klass;

  gobject_class = g_type_class_peek_parent (klass);
  object_class->constructor = gc_object_constructor;
  object_class->dispose = gc_object_dispose;
  object_class->finalize = gc_object_finalize;

  gc_instance_facts.object_type = G_TYPE_FROM_CLASS (klass);
  start_up_hook ();
  gc_atomic_release (&is_set_up, TRUE);
}

void
gc_set_start_up_hook (void (*func) (void))
{
  start_up_hook = func;
}

/* Setting up initializes classes, under GLib's lock for that. A once of the library's own would be
 * a second lock, which another thread could take in the opposite order from some class_init. */
void
gc_init (void)
{
  if (!gc_atomic_acquire (&is_set_up))
    g_type_class_ref (GC_TYPE_OBJECT);
}

GType
gc_object_get_type (void)
{
  static gsize type;

  if (g_once_init_enter (&type))
    {
      const GTypeInfo info = {
        .class_size = sizeof (GcObjectClass),
        .base_init = gc_object_base_init,
        .class_init = gc_object_class_init,
        .instance_size = sizeof (GcObject),
        .instance_init = gc_object_init,
      };

      g_once_init_leave (&type, g_type_register_static (
                                    G_TYPE_OBJECT, g_intern_static_string ("GcObject"), &info, 0));
    }
  return type;
}
