/* The base type, and the making of its instances. */

#include "object/gc-object-private.h"

#include "object/lifecycle.h"
#include "heap/allocate.h"
#include "heap/base/world.h"
#include "heap/collector.h"
#include "heap/growth/throttle.h"
#include "heap/memory/guest.h"
#include "heap/memory/worker-buffers.h"

/**
 * GcObject:
 *
 * A `GObject` whose managed fields are traced, so that cycles through them are collected.
 *
 * A subclass defined with GC_DEFINE_TYPE() or one of its variants has its instances in the managed
 * heap: they are *residents*. Those of any other subclass are allocated by GLib: they are *guests*,
 * which behave the same and are slower. So are those that another thread than the heap's makes
 * while most of their class are mere temporaries there.
 *
 * A reference is the only root. An object that was never stored in a managed field is disposed by
 * its last unref; any other by the collector, once no referenced object reaches it. Disposal sets
 * the object fields to %NULL. String fields stay until the object is finalized.
 */

G_STATIC_ASSERT (sizeof (GcObject) == sizeof (GcInstance));

#define TYPE_CACHE_SIZE 256

/* The classes that gc_object_new() can make residents of with no help from GLib. */
static GcClassInfo *type_cache[TYPE_CACHE_SIZE];

static GObjectClass *gobject_class;
static void (*start_up_hook) (void);
static gboolean is_set_up;

/* A resident that gc_object_new() has begun and leaves to GLib to finish. */
static __thread GObject *unfinished __attribute__ ((tls_model ("initial-exec")));

static inline GcClassInfo **
type_cache_entry (GType type)
{
  return &type_cache[(type * G_GUINT64_CONSTANT (0x9e3779b97f4a7c15) >> 56) % TYPE_CACHE_SIZE];
}

static inline GcClassInfo *
find_cached_info (GType type)
{
  GcClassInfo *info = gc_atomic_acquire (type_cache_entry (type));

  return G_LIKELY (info != NULL && info->layout.type == type) ? info : NULL;
}

/* An object without a hold can be traced only through a GWeakRef. */
static inline void
watch_if_traced (GObject *object, const GcClassInfo *info)
{
  if G_UNLIKELY (info->layout.has_trace && gc_group_hooks != NULL)
    gc_group_hooks->watch (object);
}

static inline void
write_header (GObject *object, const GcClassInfo *info)
{
  object->g_type_instance.g_class = (GTypeClass *) info->klass;
  object->ref_count = 1;
  *gc_object_flags_of (object) = gc_instance_facts.newborn_flags;
}

/* A pause finds the slot either free or with the header of a root (invariant BORN-ROOT). */
G_NO_INLINE static GObject *
allocate_on_worker (GcClassInfo *info)
{
  GObject *object;

  gc_throttle_apply ();
  gc_world_enter ();
  object = gc_worker_buffers_take (&info->pool);
  if (object != NULL)
    write_header (object, info);
  gc_world_leave ();
  return object;
}

/* What g_type_create_instance() does. NULL, on a worker alone, if it had better make a guest. */
GC_ALWAYS_INLINE GObject *
create_resident (GcClassInfo *info, gboolean is_heap_thread)
{
  GObject *object;

  if G_LIKELY (is_heap_thread)
    write_header (object = gc_allocate (&info->pool, GC_MAY_RUN_CODE), info);
  else if ((object = allocate_on_worker (info)) == NULL)
    return NULL;

  for (guint i = 0; i < info->n_initializers; i++)
    {
      if (object->g_type_instance.g_class != info->initializers[i].klass)
        gc_atomic_set (&object->g_type_instance.g_class, info->initializers[i].klass);
      info->initializers[i].func (&object->g_type_instance, info->klass);
    }

  watch_if_traced (object, info);
  return object;
}

/* FALSE if an initializer has connected a handler, so that notifications may be waiting. On a
 * worker, a survey may give the object a GWeakRef at any moment, which GLib notes in these flags.
 */
GC_ALWAYS_INLINE gboolean
end_construction (GObject *object, gboolean is_heap_thread)
{
  guint32 *flags = gc_object_flags_of (object);

  if G_UNLIKELY (!is_heap_thread)
    return gc_atomic_cas (flags, gc_instance_facts.newborn_flags, gc_instance_facts.pristine_flags);
  if G_UNLIKELY (*flags != gc_instance_facts.newborn_flags)
    return FALSE;
  *flags = gc_instance_facts.pristine_flags;
  return TRUE;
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
  GcClassInfo *info = find_cached_info (type);

  if (info != NULL)
    return info;

  info = gc_class_info_sealed (g_type_class_peek (type));
  if (!info->is_resident || G_TYPE_IS_ABSTRACT (type))
    return NULL;

  gc_atomic_release (type_cache_entry (type), info);
  return info;
}

GObject *
gc_object_constructor (GType type, guint n_params, GObjectConstructParam *params)
{
  GcClassInfo *info;
  GObject *object;

  if (unfinished != NULL)
    return g_steal_pointer (&unfinished);

  info = find_info (type);
  object = info != NULL ? create_resident (info, gc_world_is_heap_thread ()) : NULL;
  if (object == NULL)
    return gobject_class->constructor (type, n_params, params);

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
new_resident (GcClassInfo *info, gboolean is_heap_thread)
{
  GObject *object = create_resident (info, is_heap_thread);

  if G_UNLIKELY ((!is_heap_thread && object == NULL) || !end_construction (object, is_heap_thread))
    {
      unfinished = object;
      return new_through_glib (info->layout.type);
    }

  if G_UNLIKELY (info->klass->parent_class.constructed != gobject_class->constructed)
    info->klass->parent_class.constructed (object);
  return object;
}

G_NO_INLINE static gpointer
new_resident_on_any_thread (GcClassInfo *info)
{
  return new_resident (info, gc_world_is_heap_thread ());
}

GC_ALWAYS_INLINE gpointer
new_object (GType type, gboolean with_properties)
{
  GcClassInfo *info = find_cached_info (type);

  if G_UNLIKELY (info == NULL || (with_properties && info->has_construct_properties))
    return new_through_glib (type);
  if G_UNLIKELY (!gc_world_is_heap_thread_fast ())
    return new_resident_on_any_thread (info);
  return new_resident (info, TRUE);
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

      if (g_type_from_name ("GcObject") != G_TYPE_INVALID)
        g_error ("GcObject is registered already: two copies of libgcobj are in use");
      g_once_init_leave (&type, g_type_register_static (
                                    G_TYPE_OBJECT, g_intern_static_string ("GcObject"), &info, 0));
    }
  return type;
}
