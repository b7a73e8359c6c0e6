#include "tracers/gio/gio.h"

#include "heap/base/events.h"

/* Not at start-up: this registers GIO's types, which a program that never surveys should not pay
 * for, and which could deadlock in the class_init that sets us up. */
static void
ensure_tracers (void)
{
  static gboolean is_done;

  if (is_done)
    return;

  is_done = TRUE;
  gc_gio_register_containers ();
  gc_gio_register_callbacks ();
}

void
gc_gio_init (void)
{
  static const GcBridge bridge = { .prepare = ensure_tracers };

  gc_register_bridge (&bridge);
}

gsize
gc_gio_instance_size (GType type)
{
  GTypeQuery query;

  g_type_query (type, &query);
  return query.instance_size;
}

gssize
gc_gio_find_word (gpointer object, gconstpointer value)
{
  const gconstpointer *words = object;
  gsize n_words = gc_gio_instance_size (G_OBJECT_TYPE (object)) / sizeof (gpointer);

  for (gsize i = sizeof (GObject) / sizeof (gpointer); i < n_words; i++)
    if (words[i] == value)
      return (gssize) i;
  return GC_GIO_UNKNOWN;
}

gboolean
gc_gio_may_be_reentered (GcVisitor *visitor)
{
  return !gc_visitor_wants_names (visitor) && gc_events_get_cause () == GC_CAUSE_ALLOCATION;
}
