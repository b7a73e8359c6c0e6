#include "gtk/tracers.h"

#include <pthread.h>

#include "groups/bridge.h"
#include "gtk/probe.h"

/* A confirmed role. */
typedef struct
{
  GcPath path;
  const GcRole *role;
} Edge;

typedef struct
{
  const GcRole *roles;
  guint n_roles;
  gboolean needs_display;
  gboolean is_begun;
  GType type; /* once begun */
  GArray *edges;
} Owner;

typedef struct
{
  GObject *object;
  const GcRole *role;
  GcRoleFunc func;
  gpointer user_data;
} Trace;

static GHashTable *owners_by_name;
static GPtrArray *owners;
static pthread_t gtk_thread;

static void
report (gpointer target, gpointer user_data)
{
  const Trace *trace = user_data;

  if (trace->role->owns != NULL && !trace->role->owns (trace->object, target))
    return;

  /* Some setters leave the old object in its field while it is finalized. */
  if (g_atomic_int_get (&((GObject *) target)->ref_count) > 0)
    trace->func (trace->role->name, target, trace->user_data);
}

static void
trace_owner (const Owner *owner, GObject *object, GcRoleFunc func, gpointer user_data)
{
  Trace trace = { object, NULL, func, user_data };

  /* The one reference that GTK documents. */
  if (owner->type == GTK_TYPE_WIDGET)
    for (GtkWidget *child = gtk_widget_get_first_child ((GtkWidget *) object); child != NULL;
         child = gtk_widget_get_next_sibling (child))
      func ("child", (GObject *) child, user_data);

  for (guint i = 0; i < owner->edges->len; i++)
    {
      const Edge *edge = &g_array_index (owner->edges, Edge, i);

      trace.role = edge->role;
      (edge->role->trace ?: gc_path_follow) (&edge->path, object, report, &trace);
    }
}

void
gc_roles_trace (GObject *object, GcRoleFunc func, gpointer user_data)
{
  for (GType type = G_OBJECT_TYPE (object); type != G_TYPE_OBJECT; type = g_type_parent (type))
    {
      const Owner *owner = g_hash_table_lookup (owners_by_name, g_type_name (type));

      if (owner != NULL && owner->is_begun)
        trace_owner (owner, object, func, user_data);
    }
}

/* With the heap attached to another thread, GTK's objects change during a pause. */
static gboolean
is_gtk_thread (void)
{
  return pthread_equal (pthread_self (), gtk_thread);
}

static void
visit (const char *name, GObject *target, gpointer visitor)
{
  gc_visitor_visit (visitor, name, target);
}

static void
tracer (GObject *object, GcVisitor *visitor, gpointer owner)
{
  if (is_gtk_thread ())
    trace_owner (owner, object, visit, visitor);
}

static gboolean
is_in_use (const char *type_name)
{
  GType type = g_type_from_name (type_name);

  return type != G_TYPE_INVALID && g_type_class_peek (type) != NULL;
}

static gboolean
measure (Owner *owner)
{
  g_autoptr (GArray) previous = NULL;

  if (owner->is_begun ||
      (owner->roles->used_with != NULL && !is_in_use (owner->roles->used_with)) ||
      (owner->needs_display && (!gtk_is_initialized () || gdk_display_get_default () == NULL)))
    return FALSE;

  owner->is_begun = TRUE;
  owner->type = g_type_from_name (owner->roles->owner);
  owner->edges = g_array_new (FALSE, FALSE, sizeof (Edge));

  for (const GcRole *role = owner->roles; role < owner->roles + owner->n_roles; role++)
    {
      gboolean has_previous = previous != NULL && previous->len > 0;
      GArray *paths =
          gc_probe_role (role, owner->type, has_previous ? (GcPath *) previous->data : NULL);

      for (guint i = 0; i < paths->len; i++)
        {
          Edge edge = { g_array_index (paths, GcPath, i), role };

          g_array_append_val (owner->edges, edge);
        }
      g_clear_pointer (&previous, g_array_unref);
      previous = paths;
    }

  gc_register_tracer (owner->type, tracer, owner, NULL);
  return TRUE;
}

gboolean
gc_roles_measure (GType type)
{
  gboolean any = FALSE;

  for (guint depth = 2; depth <= g_type_depth (type); depth++)
    {
      GType ancestor = type;
      Owner *owner;

      while (g_type_depth (ancestor) > depth)
        ancestor = g_type_parent (ancestor);
      owner = g_hash_table_lookup (owners_by_name, g_type_name (ancestor));
      any |= owner != NULL && measure (owner);
    }
  return any;
}

/* Comes before a survey, outside the pause. A type with no class has no instance yet, so the
 * program pays only for the types that it uses. */
static void
measure_new_types (void)
{
  static gboolean is_measuring;

  if (!is_gtk_thread () || is_measuring)
    return;

  is_measuring = TRUE;
  for (guint i = 0; i < owners->len; i++)
    {
      Owner *owner = owners->pdata[i];

      if (!owner->is_begun && is_in_use (owner->roles->owner))
        gc_roles_measure (g_type_from_name (owner->roles->owner));
    }
  is_measuring = FALSE;
}

/* A container does not expect its children to be disposed under it. */
static gboolean
tear_down_widget (GObject *widget)
{
  if (gtk_widget_get_parent (GTK_WIDGET (widget)) != NULL)
    return FALSE;
  g_object_run_dispose (widget);
  return TRUE;
}

static void
add_owners (const GcRole *role, gboolean needs_display)
{
  for (; role->owner != NULL; role++)
    {
      Owner *owner = g_hash_table_lookup (owners_by_name, role->owner);

      if (owner == NULL)
        {
          owner = g_new (Owner, 1);
          *owner = (Owner){ .roles = role, .needs_display = needs_display };
          g_hash_table_insert (owners_by_name, (gpointer) role->owner, owner);
          g_ptr_array_add (owners, owner);
        }
      g_assert (role == owner->roles + owner->n_roles);
      owner->n_roles++;
    }
}

void
gc_gtk_tracers_init (void)
{
  static const GcBridge bridge = { .prepare = measure_new_types };

  gtk_thread = pthread_self ();
  owners_by_name = g_hash_table_new (g_str_hash, g_str_equal);
  owners = g_ptr_array_new ();
  add_owners (gc_model_roles, FALSE);
  add_owners (gc_sorting_roles, FALSE);
  add_owners (gc_widget_roles, TRUE);
  add_owners (gc_page_roles, TRUE);
  add_owners (gc_list_roles, TRUE);
  add_owners (gc_text_roles, TRUE);
  add_owners (gc_cell_roles, TRUE);

  gc_watch_page_construction ();
  gc_register_teardown (GTK_TYPE_WIDGET, tear_down_widget);
  gc_register_bridge (&bridge);
}
