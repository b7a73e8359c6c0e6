/* The sinks and filters that a program gives to a playbin, which keeps them in private fields of
 * its own and of its playsink. */
#include "groups/registry.h"
#include "probe/callers.h"
#include "probe/fields.h"
#include "probe/other-threads.h"
#include "tracers/gstreamer/abi.h"
#include "tracers/gstreamer/gstreamer.h"

typedef struct
{
  const char *name;
  gssize index;
} Field;

/* The setters take no lock. */
static gboolean
may_be_changing (const GcGstObject *player)
{
  return gc_other_threads_use ((GObject *) player) ||
         (player->parent != NULL && gc_other_threads_use (player->parent));
}

static void
trace_player (GObject *player, GcVisitor *visitor, gpointer user_data)
{
  const GArray *fields = user_data;

  if (gc_library_is_midway (&gc_gst_library) || !gc_gst_element_lock_if_stopped (player))
    return;

  for (guint i = 0; i < fields->len && !may_be_changing ((GcGstObject *) player); i++)
    {
      const Field *field = &g_array_index (fields, Field, i);

      gc_gst_visit (visitor, field->name, ((gpointer *) player)[field->index]);
    }
  gc_gst_element_unlock (player);
}

/* Each reference that the property takes must have a field, in the player or in one of its
 * children, and go when the property is unset. Returns the index of the player's own. */
static gssize
find_field (GObject *player, const char *property)
{
  g_autoptr (GObject) part = gc_gst_sample_new ("GstBin");
  guint n_fields = 1;
  gssize index;

  /* Or GStreamer posts a warning. */
  GC_GST (gst_element_add_pad, gboolean, (gpointer, gpointer))
  (part, GC_GST (gst_pad_new, gpointer, (const char *, int) ) ("sink", GC_GST_PAD_SINK));

  g_object_set (player, property, part, NULL);
  index = gc_instance_find_word (player, part);
  for (GList *l = ((GcGstBin *) player)->children; l != NULL; l = l->next)
    n_fields += gc_instance_find_word (l->data, part) != GC_NOT_FOUND;
  if (part->ref_count != n_fields + 1)
    index = GC_NOT_FOUND;

  g_object_set (player, property, NULL, NULL);
  return part->ref_count == 1 && gc_instance_find_word (player, part) == GC_NOT_FOUND
             ? index
             : GC_NOT_FOUND;
}

void
gc_gst_register_player (GType type)
{
  static const char *const properties[] = {
    "audio-sink", "video-sink", "text-sink", "audio-filter", "video-filter", "vis-plugin",
  };
  g_autoptr (GObject) player = gc_gst_sample_new (g_type_name (type));
  GArray *fields = g_array_new (FALSE, FALSE, sizeof (Field));

  for (gsize i = 0; i < G_N_ELEMENTS (properties); i++)
    {
      Field field = { properties[i], GC_NOT_FOUND };

      if (g_object_class_find_property (G_OBJECT_GET_CLASS (player), field.name) != NULL)
        field.index = find_field (player, field.name);
      if (field.index != GC_NOT_FOUND)
        g_array_append_val (fields, field);
    }
  gc_registry_add_tracer (type, trace_player, fields, (GDestroyNotify) g_array_unref);
}
