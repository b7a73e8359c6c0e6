/* GLib must never free a resident, nor a guest that a field points to, whatever a subclass does or
 * forgets. So the library runs first and last in each dispose and finalize.
 *
 * A class's function is replaced by the trampoline whose number is its place in the chain. Chaining
 * up thus goes through the parent's trampoline, which knows from its number that it is not the
 * outermost one, with no state that a nested dispose could confuse. */

#include "object/lifecycle.h"

#include "heap/teardown/hold.h"

typedef struct
{
  GObject *object;
  gboolean has_chained_up;
} ChainFrame;

static GObjectClass *gobject_class;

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
  note_chain_up (object);
  gobject_class->finalize (object);
}

static void
run_chain (GObject *object, const GcChain *chain, const char *name)
{
  ChainFrame frame = { object, FALSE };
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

static void
dispose_for_collector (GcInstance *instance, const GcChain *chain)
{
  switch (gc_hold_reclaim (instance))
    {
    case GC_LOAN_DISPOSE:
      run_chain (&instance->object, chain, "dispose");
      break;
    case GC_LOAN_UNHOOK:
      gobject_class->dispose (&instance->object);
      break;
    case GC_LOAN_NONE:
      break;
    }
}

static void
dispose_by_last_unref (GcInstance *instance, const GcChain *chain)
{
  gboolean is_dead;

  if (gc_instance_has (instance, GC_FLAG_DISPOSED))
    gc_object_dispose (&instance->object);
  else
    run_chain (&instance->object, chain, "dispose");

  if (gc_instance_is_guest (instance))
    return;

  is_dead = gc_instance_count (instance) == 1;
  if (is_dead)
    gc_instance_set (instance, GC_FLAG_DISPOSED);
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
  if (hold == GC_HOLD_NONE)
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
}
