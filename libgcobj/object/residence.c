/* The check runs on an ordinary instance first, and only if that behaves, on one in memory of its
 * own, so a check that fails harms nothing. */

#include "object/residence.h"

#include <string.h>

#include "heap/base/debug.h"
#include "heap/memory/instance.h"

typedef struct
{
  GObject parent_instance;
  GWeakRef weak_ref;
  gboolean is_resident;
  guint n_constructed;
  gpointer weak_pointer;
  guint count_in_dispose;
  gboolean had_weak_ref_in_dispose;
  gboolean has_toggled;
} Probe;

static GObjectClass *gobject_class;
static Probe resident;
static GObject newborn;
static gboolean is_possible;

static void
probe_init (GTypeInstance *instance, gpointer klass)
{
  memcpy (&newborn, instance, sizeof newborn);
}

static GObject *
probe_constructor (GType type, guint n_params, GObjectConstructParam *params)
{
  if (!resident.is_resident)
    return gobject_class->constructor (type, n_params, params);

  memcpy (&resident, &newborn, sizeof newborn);
  return &resident.parent_instance;
}

static void
probe_constructed (GObject *object)
{
  ((Probe *) object)->n_constructed++;
}

static void
probe_toggled (gpointer unused, GObject *object, gboolean is_last)
{
  ((Probe *) object)->has_toggled = is_last;
}

static void
probe_dispose (GObject *object)
{
  Probe *self = (Probe *) object;
  GObject *found = g_weak_ref_get (&self->weak_ref);

  self->had_weak_ref_in_dispose = found != NULL;
  g_clear_object (&found);
  if (self->count_in_dispose == 0)
    {
      self->count_in_dispose = object->ref_count;
      g_object_add_toggle_ref (object, probe_toggled, NULL);
    }
  gobject_class->dispose (object);
}

static void
probe_class_init (gpointer klass, gpointer unused)
{
  GObjectClass *object_class = klass;

  gobject_class = g_type_class_peek_parent (klass);
  object_class->constructor = probe_constructor;
  object_class->constructed = probe_constructed;
  object_class->dispose = probe_dispose;
}

static void
ignore (void)
{
}

/* Whether whatever could observe an object's death shows in its header. */
static gboolean
observers_show (GObject *object)
{
  Probe *self = (Probe *) object;
  gboolean shows = object->qdata == NULL;

  g_signal_connect (object, "notify", ignore, NULL);
  shows &= *gc_object_flags_of (object) != gc_instance_facts.pristine_flags;

  g_object_add_weak_pointer (object, &self->weak_pointer);
  shows &= object->qdata != NULL;
  g_object_remove_weak_pointer (object, &self->weak_pointer);

  g_weak_ref_set (&self->weak_ref, object);
  return shows && object->qdata != NULL;
}

/* On an instance of GLib's, which it is free to free. */
static gboolean
dispose_can_revive (GObject *object)
{
  Probe *self = (Probe *) object;
  gboolean can;

  g_object_unref (object);
  can = self->count_in_dispose == 1 && !self->had_weak_ref_in_dispose && object->ref_count == 1 &&
        self->has_toggled;
  g_object_remove_toggle_ref (object, probe_toggled, NULL);
  return can;
}

static gboolean
check_glib (void)
{
  GType type = g_type_register_static_simple (
      G_TYPE_OBJECT, g_intern_static_string ("GcResidenceProbe"), sizeof (GObjectClass),
      probe_class_init, sizeof (Probe), probe_init, G_TYPE_FLAG_FINAL);
  GObject *object = g_object_new (type, NULL);
  gboolean holds = newborn.ref_count == 1 && newborn.qdata == NULL &&
                   g_type_instance_get_private ((GTypeInstance *) object, type) == object;

  gc_instance_facts.newborn_flags = *gc_object_flags_of (&newborn);
  gc_instance_facts.pristine_flags = *gc_object_flags_of (object);

  holds &= observers_show (object);
  holds &= dispose_can_revive (object);
  if (!holds)
    return FALSE;

  /* The resident keeps its one reference for good. */
  resident.is_resident = TRUE;
  object = g_object_new (type, NULL);
  return resident.n_constructed == 1 && object->ref_count == 1 && object->qdata == NULL &&
         *gc_object_flags_of (object) == gc_instance_facts.pristine_flags;
}

/* With these GLib keeps a record of each instance that it allocates, and expects to find it. */
static gboolean
glib_tracks_instances (void)
{
  const GDebugKey keys[] = { { "objects", 1 }, { "instance-count", 1 } };
  const char *setting = g_getenv ("GOBJECT_DEBUG");

  return setting != NULL && strcmp (setting, "help") != 0 &&
         g_parse_debug_string (setting, keys, G_N_ELEMENTS (keys)) != 0;
}

static gboolean
decide (void)
{
  /* GLib keeps its flags in the padding behind the count, where there is some. */
  if (G_STRUCT_OFFSET (GObject, qdata) - G_STRUCT_OFFSET (GObject, ref_count) != 8 ||
      (gc_debug_flags & GC_DEBUG_GUESTS) != 0 || glib_tracks_instances ())
    return FALSE;

  if (check_glib () && !gc_debug_should_fail (GC_FAULT_SELF_CHECK))
    return TRUE;

  g_info ("GLib %u.%u.%u does not behave as residents need; every GcObject will be a guest",
          glib_major_version, glib_minor_version, glib_micro_version);
  return FALSE;
}

void
gc_residence_check (void)
{
  is_possible = decide ();
}

gboolean
gc_residence_is_possible (void)
{
  return is_possible;
}
