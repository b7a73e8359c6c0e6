/* Declaring a class's managed fields, and sealing the class. */

#include "object/gc-object-class-private.h"

#include "gc-define.h"
#include "object/lifecycle.h"
#include "object/gc-object-private.h"
#include "object/residence.h"
#include "object/shortcuts.h"
#include "object/type-sizes.h"
#include "heap/base/lock.h"

static GcLock lock = GC_LOCK_INIT;

static GQuark
instance_init_quark (void)
{
  return g_quark_from_static_string ("gcobj-instance-init");
}

void
gc_type_record_instance_init (GType type, GInstanceInitFunc instance_init)
{
  /* GLib has refused the type, and said why. */
  if (type == G_TYPE_INVALID)
    return;

  if (!g_type_is_a (type, GC_TYPE_OBJECT))
    g_critical ("%s is defined with a GC_DEFINE_*TYPE macro, but does not derive from GcObject",
                g_type_name (type));

  g_type_set_qdata (type, instance_init_quark (), (gpointer) instance_init);
}

static GArray *
inherit (GArray *elements, guint element_size)
{
  return elements != NULL ? g_array_copy (elements) : g_array_new (FALSE, FALSE, element_size);
}

/* So that an override can always chain up. */
static void
trace_nothing (GcObject *self, GcVisitor *visitor)
{
}

void
gc_object_base_init (gpointer g_class)
{
  GcObjectClass *klass = g_class;
  GcClassInfo *parent = klass->priv;
  GcClassInfo *info = g_new0 (GcClassInfo, 1);

  gc_lock (&lock);
  info->klass = klass;
  info->parent = parent;
  info->fields = inherit (parent != NULL ? parent->fields : NULL, sizeof (GcField));
  info->slots = inherit (parent != NULL ? parent->slots : NULL, sizeof (GcField));
  info->values = inherit (parent != NULL ? parent->values : NULL, sizeof (GcValueField));
  if (parent != NULL)
    parent->has_subclass = TRUE;

  gc_unlock (&lock);

  klass->priv = info;
  if (parent == NULL)
    {
      klass->trace = trace_nothing;
      gc_shortcuts_check ();
    }

  /* GObject resets these in every class. */
  klass->parent_class.set_property = gc_object_set_managed_property;
  klass->parent_class.get_property = gc_object_get_managed_property;
}

/* With that of the ancestors. */
static gsize
private_size_of (gpointer klass)
{
  GTypeInstance instance = { klass };

  return -gc_instance_private_offset (&instance, G_TYPE_FROM_CLASS (klass));
}

static gboolean
overlap (gssize a, gssize a_size, gssize b, gssize b_size)
{
  return a < b + b_size && b < a + a_size;
}

static const char *
find_offset_fault (const GcClassInfo *info, gssize offset, gssize size)
{
  gsize instance_size = gc_instance_size (G_TYPE_FROM_CLASS (info->klass));
  gssize end = (gssize) (instance_size != 0 ? instance_size : G_MAXUINT16);

  if (offset < -(gssize) private_size_of (info->klass) || offset > end - size)
    return "its offset is outside the instance";
  if (overlap (offset, size, 0, sizeof (GcObject)))
    return "its offset is inside the GcObject header; does the struct still start with GObject?";
  if (offset % MIN (size, (gssize) sizeof (gpointer)) != 0)
    return size == sizeof (gpointer) ? "its offset is not that of a pointer, or a number as wide"
                                     : "its offset is not aligned for its type";

  for (guint i = 0; i < info->fields->len; i++)
    if (overlap (offset, size, g_array_index (info->fields, GcField, i).offset, sizeof (gpointer)))
      return "its offset is declared twice";
  for (guint i = 0; i < info->values->len; i++)
    {
      const GcValueField *other = &g_array_index (info->values, GcValueField, i);

      if (overlap (offset, size, other->offset, other->size))
        return "its offset is declared twice, or a member is narrower than its property's type";
    }
  return NULL;
}

static const char *
find_timing_fault (const GcClassInfo *info)
{
  if (info->is_sealed)
    return "it was added after the first instance";
  return info->has_subclass ? "it was added after a subclass was initialized" : NULL;
}

static gboolean
check_fault (GcObjectClass *klass, const char *name, const char *fault, const char *caller)
{
  if (fault != NULL)
    g_critical ("%s: cannot declare the field '%s' of %s: %s", caller, name,
                G_OBJECT_CLASS_NAME (klass), fault);
  return fault == NULL;
}

gboolean
gc_type_is_traced (GType type)
{
  return type == G_TYPE_STRING || g_type_is_a (type, G_TYPE_OBJECT) || G_TYPE_IS_INTERFACE (type);
}

static gboolean
declare (GcObjectClass *klass, GcField field, gboolean is_slot, const char *caller)
{
  GcClassInfo *info = klass->priv;
  const char *fault;

  if (field.kind != GC_FIELD_STORE)
    field.kind = field.type == G_TYPE_STRING ? GC_FIELD_STRING : GC_FIELD_OBJECT;
  field.name = g_intern_string (field.name);

  gc_lock (&lock);
  fault = find_timing_fault (info);
  if (fault == NULL && field.kind != GC_FIELD_STORE && !gc_type_is_traced (field.type))
    fault = "its type is neither an object nor a string";
  if (fault == NULL && !is_slot)
    fault = find_offset_fault (info, field.offset, sizeof (gpointer));
  if (fault == NULL)
    g_array_append_val (is_slot ? info->slots : info->fields, field);
  gc_unlock (&lock);

  return check_fault (klass, field.name, fault, caller);
}

gboolean
gc_class_declare_field (GcObjectClass *klass, GcField field, const char *caller)
{
  return declare (klass, field, FALSE, caller);
}

gboolean
gc_class_declare_value (GcObjectClass *klass, GParamSpec *pspec, gssize offset, const char *caller)
{
  GcClassInfo *info = klass->priv;
  GcValueField field;
  const char *fault;

  gc_lock (&lock);
  fault = find_timing_fault (info);
  if (fault == NULL && !gc_value_field_init (&field, pspec, offset))
    fault = "its type is not one of GLib's fundamental types, nor derived from one";
  if (fault == NULL)
    fault = find_offset_fault (info, offset, field.size);
  if (fault == NULL)
    g_array_append_val (info->values, field);
  gc_unlock (&lock);

  return check_fault (klass, pspec->name, fault, caller);
}

/**
 * gc_object_class_add_field: (skip)
 * @klass: the class, from its `class_init`
 * @name: the field's name, for messages, retaining paths and snapshots
 * @type: the object or interface type of its values, or `G_TYPE_STRING`
 * @offset: its `G_STRUCT_OFFSET()`, or `G_PRIVATE_OFFSET()` in a private struct
 *
 * Declares a managed field that is not a property.
 */
void
gc_object_class_add_field (GcObjectClass *klass, const char *name, GType type, gssize offset)
{
  g_return_if_fail (GC_IS_OBJECT_CLASS (klass));
  g_return_if_fail (name != NULL);

  declare (klass, (GcField){ .name = name, .type = type, .offset = offset }, FALSE, G_STRFUNC);
}

void
gc_object_class_add_store (GcObjectClass *klass, const char *name, gssize offset)
{
  declare (klass, (GcField){ .kind = GC_FIELD_STORE, .name = name, .offset = offset }, FALSE,
           G_STRFUNC);
}

int
gc_object_class_add_slot (GcObjectClass *klass, const char *name, GType type)
{
  int slot;

  g_return_val_if_fail (GC_IS_OBJECT_CLASS (klass), -1);
  g_return_val_if_fail (name != NULL, -1);

  slot = (int) ((GcClassInfo *) klass->priv)->slots->len;
  return declare (klass, (GcField){ .name = name, .type = type, .offset = slot }, TRUE, G_STRFUNC)
             ? slot
             : -1;
}

static void
describe_word (GcWordInfo *word, GcField *field)
{
  word->field = field;
  if (field->kind != GC_FIELD_OBJECT)
    return;

  word->type = field->type;
  if (G_TYPE_IS_OBJECT (field->type) && g_type_depth (field->type) < GC_LAYOUT_N_ANCESTORS)
    word->depth = g_type_depth (field->type);
}

static void
build_layout (GcClassInfo *info)
{
  GcLayout *layout = &info->layout;
  gint32 *offsets = g_new (gint32, info->fields->len);
  gsize instance_size = gc_instance_size (G_TYPE_FROM_CLASS (info->klass));
  gssize end = (gssize) MAX (instance_size, sizeof (GcObject));
  guint n_fields = 0;

  layout->type = G_TYPE_FROM_CLASS (info->klass);
  for (GType type = layout->type; type != 0; type = g_type_parent (type))
    if (g_type_depth (type) < GC_LAYOUT_N_ANCESTORS)
      layout->ancestors[g_type_depth (type)] = type;
  layout->ancestors[0] = G_TYPE_NONE;

  layout->offsets = offsets;
  layout->fields = g_new (GcField, info->fields->len);
  for (GcFieldKind kind = 0; kind < GC_N_FIELD_KINDS; kind++)
    {
      for (guint i = 0; i < info->fields->len; i++)
        {
          const GcField *field = &g_array_index (info->fields, GcField, i);

          if (field->kind != kind)
            continue;
          end = MAX (end, field->offset + (gssize) sizeof (gpointer));
          offsets[n_fields] = (gint32) field->offset;
          layout->fields[n_fields++] = *field;
        }
      layout->ends[kind] = n_fields;
    }

  layout->private_size = private_size_of (info->klass);
  layout->size = layout->private_size + (end + 7) / 8 * 8;
  layout->n_words = layout->size / sizeof (gpointer);
  layout->words = g_new0 (GcWordInfo, layout->n_words);
  for (guint i = 0; i < n_fields; i++)
    describe_word (&layout->words[(layout->private_size + offsets[i]) / sizeof (gpointer)],
                   &layout->fields[i]);

  layout->n_slots = info->slots->len;
  layout->slots = g_memdup2 (info->slots->data, layout->n_slots * sizeof (GcField));
  layout->has_trace = info->klass->trace != NULL && info->klass->trace != trace_nothing;
}

/* GLib warns of a deprecated type where it allocates an instance. */
static gboolean
needs_deprecation_warning (GType type)
{
  const guint flag_deprecated = 1 << 7; /* G_TYPE_FLAG_DEPRECATED */
  const char *diagnostic = g_getenv ("G_ENABLE_DIAGNOSTIC");

  return diagnostic != NULL && diagnostic[0] != '0' && glib_check_version (2, 76, 0) == NULL &&
         g_type_test_flags (type, flag_deprecated);
}

static gboolean
can_be_resident (const GcClassInfo *info)
{
  const GObjectClass *klass = &info->klass->parent_class;
  const GObjectClass *base = g_type_class_peek_static (G_TYPE_OBJECT);

  if (info->parent == NULL)
    return gc_residence_is_possible ();

  /* GLib freezes notification in a newborn whose class has these two; the heap's header does not.
   */
  return info->parent->is_resident && info->slots->len == 0 &&
         g_type_get_qdata (info->layout.type, instance_init_quark ()) != NULL &&
         klass->constructor == gc_object_constructor && klass->notify == base->notify &&
         klass->dispatch_properties_changed == base->dispatch_properties_changed &&
         !needs_deprecation_warning (info->layout.type);
}

static const guint *
list_interface_signals (GType type)
{
  g_autofree GType *interfaces = g_type_interfaces (type, NULL);
  GArray *all = g_array_new (TRUE, FALSE, sizeof (guint));

  for (guint i = 0; interfaces[i] != 0; i++)
    {
      guint n_ids;
      g_autofree guint *ids = g_signal_list_ids (interfaces[i], &n_ids);

      g_array_append_vals (all, ids, n_ids);
    }
  return (guint *) g_array_free (all, all->len == 0);
}

static void
prepare_residence (GcClassInfo *info)
{
  const GcLayout *layout = &info->layout;
  g_autofree GParamSpec **pspecs = NULL;
  guint n_pspecs;

  info->layout.interface_signals = list_interface_signals (layout->type);

  /* GLib aligns an instance for any member. A struct that has one of 16 bytes is a multiple of 16
   * in size, and the slots are then aligned by themselves, unless that member is private. */
  gc_pool_init (&info->pool, GC_PAGE_RESIDENTS,
                layout->private_size > 0 ? (layout->size + 15) / 16 * 16 : layout->size, layout);

  if (info->parent != NULL)
    {
      info->n_initializers = info->parent->n_initializers + 1;
      info->initializers = g_new (GcInitializer, info->n_initializers);
      for (guint i = 0; i < info->parent->n_initializers; i++)
        info->initializers[i] = info->parent->initializers[i];
      info->initializers[info->n_initializers - 1] = (GcInitializer){
        (GInstanceInitFunc) g_type_get_qdata (layout->type, instance_init_quark ()),
        (GTypeClass *) info->klass,
      };
    }

  pspecs = g_object_class_list_properties (&info->klass->parent_class, &n_pspecs);
  for (guint i = 0; i < n_pspecs; i++)
    if (pspecs[i]->flags & (G_PARAM_CONSTRUCT | G_PARAM_CONSTRUCT_ONLY))
      info->has_construct_properties = TRUE;
}

static void
prepare_for_guests (GObjectClass *klass)
{
  const GObjectClass *base = g_type_class_peek_static (G_TYPE_OBJECT);

  /* GLib constructs faster without one. */
  if (klass->constructor == gc_object_constructor)
    gc_atomic_set (&klass->constructor, base->constructor);

  /* GC_DEFINE_TYPE() checks the instance struct at compile time, and G_DEFINE_TYPE() does not. */
  if (klass->constructed == base->constructed)
    gc_atomic_set (&klass->constructed, gc_lifecycle_check_header);
}

static void
seal_locked (GcClassInfo *info)
{
  if (info->is_sealed)
    return;
  if (info->parent != NULL)
    seal_locked (info->parent);

  build_layout (info);
  gc_lifecycle_wrap (info);

  info->is_resident = can_be_resident (info);
  if (info->is_resident)
    prepare_residence (info);
  else
    prepare_for_guests (&info->klass->parent_class);

  gc_atomic_release (&info->is_sealed, TRUE);
}

void
gc_class_seal (GcClassInfo *info)
{
  gc_lock (&lock);
  seal_locked (info);
  gc_unlock (&lock);
}
