/* GLib must never free a resident, nor a guest that a field points to, whatever a subclass does or
 * forgets. So the library runs first and last in each dispose and finalize.
 *
 * A class's function is replaced by the trampoline whose number is its place in the chain. Chaining
 * up thus goes through the parent's trampoline, which knows from its number that it is not the
 * outermost one, with no state that a nested dispose could confuse. */

#include "object/lifecycle.h"

#include "heap/teardown/hold.h"
#include "object/gc-object-private.h"
#include "object/shortcuts.h"

typedef struct
{
  GObject *object;
  gboolean has_chained_up;
  gboolean is_unhooking;
} ChainFrame;

static GObjectClass *gobject_class;
static void (*last_unref_hook) (GObject *object);

void
gc_lifecycle_set_last_unref_hook (void (*func) (GObject *object))
{
  last_unref_hook = func;
}

void
gc_lifecycle_check_header (GObject *object)
{
  const GcInstance *instance = (GcInstance *) object;
  gboolean is_intact = gc_atomic_load (&instance->hold) <= GC_HOLD_UNGUARDING;

  if (gc_region_contains (object))
    is_intact &= !gc_instance_is_guest (instance);
  else
    is_intact &=
        gc_instance_is_guest (instance) &&
        gc_guest_pages[(instance->number & ~GC_NUMBER_GUEST) >> GC_GUEST_SLOT_BITS] != NULL &&
        gc_guest_of (instance)->instance == instance;

  if G_UNLIKELY (!is_intact)
    g_error ("The GcObject header of %s %p has been overwritten. Its instance struct has to start "
             "with that of %s, not with GObject.",
             G_OBJECT_TYPE_NAME (object), (gpointer) object,
             g_type_name (g_type_parent (G_OBJECT_TYPE (object))));
}

static void
note_chain_up (GObject *object)
{
  ChainFrame *frame = gc_thread.chain_frame;

  if (frame != NULL && frame->object == object)
    frame->has_chained_up = TRUE;
}

void
gc_object_dispose (GObject *object)
{
  note_chain_up (object);
  gc_instance_clear_fields ((GcInstance *) object);
  gobject_class->dispose (object);
}

void
gc_object_finalize (GObject *object)
{
  const GArray *values = gc_object_get_info (object)->values;

  note_chain_up (object);
  for (guint i = 0; i < values->len; i++)
    gc_value_field_clear (&g_array_index (values, GcValueField, i), object);
  gobject_class->finalize (object);
}

static void
run_chain (GObject *object, const GcChain *chain, const char *name)
{
  ChainFrame frame = { .object = object };
  ChainFrame *outer = gc_thread.chain_frame;

  gc_thread.chain_frame = &frame;
  chain->funcs[chain->length - 1](object);
  if G_UNLIKELY (!frame.has_chained_up)
    {
      g_critical ("The %s of %s does not chain up to its parent class", name,
                  G_OBJECT_TYPE_NAME (object));
      chain->funcs[0](object);
    }
  gc_thread.chain_frame = outer;
}

/* GLib clears the weak references and handlers that an object has got during its last dispose, but
 * not of one that seems revived, as these all do. Only g_object_run_dispose() clears a GWeakRef on
 * every version, so that is called, with the class's functions left out. */
static void
unhook (GObject *object)
{
  ChainFrame frame = { .object = object, .is_unhooking = TRUE };
  ChainFrame *outer = gc_thread.chain_frame;

  gc_thread.chain_frame = &frame;
  g_object_run_dispose (object);
  gc_thread.chain_frame = outer;
}

static gboolean
take_unhooking (GObject *object)
{
  ChainFrame *frame = gc_thread.chain_frame;

  if (frame == NULL || frame->object != object || !frame->is_unhooking)
    return FALSE;

  frame->is_unhooking = FALSE;
  return TRUE;
}

static void
dispose_for_collector (GcInstance *instance, const GcChain *chain)
{
  switch (gc_hold_reclaim (instance))
    {
    case GC_LOAN_DISPOSE:
      run_chain (&instance->object, chain, "dispose");
      /* The reference that is being dropped, and the hold. */
      if (gc_instance_count (instance) == 2 && !gc_instance_has (instance, GC_FLAG_REVIVED))
        unhook (&instance->object);
      break;
    case GC_LOAN_UNHOOK:
      gobject_class->dispose (&instance->object);
      break;
    case GC_LOAN_NONE:
      break;
    }
}

/* The last reference may have been a toggle reference, dropped by a plain unref. GLib would not
 * notify it again, and neither must the references that the heap takes. */
static void
forget_toggle (GObject *object)
{
  const guint has_toggle = 1;

  if G_LIKELY ((g_datalist_get_flags (&object->qdata) & has_toggle) == 0)
    return;
  g_datalist_unset_flags (&object->qdata, has_toggle);
  g_datalist_remove_data (&object->qdata, "GObject-toggle-references");
}

/* Whether GObject's dispose has nothing to do, and no code of the user's would run. */
static inline gboolean
is_unobserved (GcInstance *instance, const GcLayout *layout)
{
  return !layout->has_dispose && layout->interface_signals == NULL &&
         !gc_instance_has (instance, GC_FLAG_HAS_FOREIGN) &&
         !gc_object_may_have_handlers (instance) &&
         gc_shortcuts_has_only_notify_queue (&instance->object);
}

static inline void
declare_dead (GcInstance *instance)
{
  gc_instance_set (instance, GC_FLAG_DISPOSED);
  if (last_unref_hook != NULL)
    last_unref_hook (&instance->object);
}

/* Nobody else has a way to the object, so on the heap's thread the hold takes two plain stores. */
static void
dispose_unobserved (GcInstance *instance)
{
  gc_instance_clear_fields (instance);
  declare_dead (instance);
  if (!gc_world_is_heap_thread_fast ())
    {
      gc_hold_take_in_dispose (instance, TRUE);
      return;
    }

  gc_atomic_set (&instance->object.ref_count, 2);
  gc_atomic_release (&instance->hold, GC_HOLD_HELD);
}

static void
dispose_by_last_unref (GcInstance *instance, const GcChain *chain)
{
  GObject *object = &instance->object;
  gboolean is_dead;

  if (gc_instance_has (instance, GC_FLAG_DISPOSED))
    gc_object_dispose (object);
  else
    run_chain (object, chain, "dispose");

  if (gc_instance_is_guest (instance))
    return;

  if (gc_instance_count (instance) == 1)
    {
      forget_toggle (object);
      unhook (object);
    }

  is_dead = gc_instance_count (instance) == 1;
  if (is_dead)
    declare_dead (instance);
  gc_hold_take_in_dispose (instance, is_dead);
}

G_NO_INLINE static void
enter_dispose (GObject *object, guint place)
{
  const GcChain *chain = &gc_object_get_info (object)->dispose;
  GcInstance *instance = (GcInstance *) object;
  guint8 hold;

  if (place + 1 < chain->length)
    {
      chain->funcs[place](object);
      return;
    }

  if (take_unhooking (object))
    {
      gobject_class->dispose (object);
      return;
    }

  gc_lifecycle_check_header (object);
  if (gc_hold_is_lending (instance))
    {
      dispose_for_collector (instance, chain);
      return;
    }

  /* g_object_run_dispose() has a reference of its own. */
  if (gc_instance_count (instance) > 1)
    {
      run_chain (object, chain, "dispose");
      return;
    }

  hold = gc_atomic_load (&instance->hold);
  if (hold == GC_HOLD_NONE && is_unobserved (instance, gc_instance_layout (instance)))
    dispose_unobserved (instance);
  else if (hold == GC_HOLD_NONE)
    dispose_by_last_unref (instance, chain);
  else if (hold == GC_HOLD_LENT)
    dispose_for_collector (instance, chain);
  else
    {
      g_object_ref (object);
      g_critical ("%s %p was unreferenced more often than it was referenced; its last reference "
                  "belongs to the heap",
                  G_OBJECT_TYPE_NAME (object), (gpointer) object);
    }
}

/* GLib finalizes with notification frozen, because an emission would reference the object. It does
 * not freeze an object whose count is 0. */
static void
silence (GObject *object)
{
  gc_atomic_set (&object->ref_count, 1);
  g_object_freeze_notify (object);
  gc_atomic_set (&object->ref_count, 0);
}

G_NO_INLINE static void
enter_finalize (GObject *object, guint place)
{
  const GcChain *chain = &gc_object_get_info (object)->finalize;
  GcInstance *instance = (GcInstance *) object;

  if (place + 1 < chain->length)
    {
      chain->funcs[place](object);
      return;
    }

  if (gc_object_get_info (object)->layout.has_finalize && !gc_instance_is_guest (instance) &&
      gc_object_may_have_handlers (object))
    silence (object);
  run_chain (object, chain, "finalize");

  /* For what has been stored since the dispose. */
  gc_instance_clear_fields (instance);
  if (gc_instance_is_guest (instance))
    gc_guest_unregister (instance);
}

/* A type has at most 255 ancestors. */
/* clang-format off */
#define SIXTEEN(macro, high) \
  macro (high##0) macro (high##1) macro (high##2) macro (high##3) \
  macro (high##4) macro (high##5) macro (high##6) macro (high##7) \
  macro (high##8) macro (high##9) macro (high##a) macro (high##b) \
  macro (high##c) macro (high##d) macro (high##e) macro (high##f)
#define EVERY_PLACE(macro) \
  SIXTEEN (macro, 0x0) SIXTEEN (macro, 0x1) SIXTEEN (macro, 0x2) SIXTEEN (macro, 0x3) \
  SIXTEEN (macro, 0x4) SIXTEEN (macro, 0x5) SIXTEEN (macro, 0x6) SIXTEEN (macro, 0x7) \
  SIXTEEN (macro, 0x8) SIXTEEN (macro, 0x9) SIXTEEN (macro, 0xa) SIXTEEN (macro, 0xb) \
  SIXTEEN (macro, 0xc) SIXTEEN (macro, 0xd) SIXTEEN (macro, 0xe) SIXTEEN (macro, 0xf)

#define DEFINE_TRAMPOLINES(place) \
  static void dispose_##place (GObject *object) { enter_dispose (object, place); } \
  static void finalize_##place (GObject *object) { enter_finalize (object, place); }
#define DISPOSE_ENTRY(place) dispose_##place,
#define FINALIZE_ENTRY(place) finalize_##place,

EVERY_PLACE (DEFINE_TRAMPOLINES)

static const GObjectFinalizeFunc dispose_trampolines[] = { EVERY_PLACE (DISPOSE_ENTRY) };
static const GObjectFinalizeFunc finalize_trampolines[] = { EVERY_PLACE (FINALIZE_ENTRY) };
/* clang-format on */

static GcChain
wrap (GObjectFinalizeFunc *vfunc, GcChain chain, const GObjectFinalizeFunc *trampolines)
{
  /* What a class inherits is the function or its trampoline, by when its parent was sealed. */
  if (chain.length == 0 || (*vfunc != NULL && *vfunc != chain.funcs[chain.length - 1] &&
                            *vfunc != trampolines[chain.length - 1]))
    {
      GObjectFinalizeFunc *funcs = g_new (GObjectFinalizeFunc, chain.length + 1);

      for (guint i = 0; i < chain.length; i++)
        funcs[i] = chain.funcs[i];
      funcs[chain.length] = *vfunc;
      chain = (GcChain){ funcs, chain.length + 1 };
    }

  gc_atomic_set (vfunc, trampolines[chain.length - 1]);
  return chain;
}

void
gc_lifecycle_wrap (GcClassInfo *info)
{
  GObjectClass *klass = &info->klass->parent_class;
  const GcClassInfo *parent = info->parent;
  const GcChain none = { NULL, 0 };

  if (parent == NULL)
    gobject_class = g_type_class_peek_parent (klass);

  info->dispose =
      wrap (&klass->dispose, parent != NULL ? parent->dispose : none, dispose_trampolines);
  info->finalize =
      wrap (&klass->finalize, parent != NULL ? parent->finalize : none, finalize_trampolines);
  info->layout.has_dispose = info->dispose.length > 1;
  info->layout.has_finalize = info->finalize.length > 1;
  for (guint i = 0; i < info->values->len; i++)
    info->layout.has_finalize |= g_array_index (info->values, GcValueField, i).is_owned;
}
