#include "tracers/gtk4/tracers.h"

#include <pthread.h>

#include "gc-object.h"
#include "groups/bridge.h"
#include "groups/callers.h"
#include "probe/probe.h"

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

/* Most of a survey's time goes to cache misses, so an object's targets are fetched together. */
#define BATCH_SIZE 16

typedef struct
{
  GcVisitor *visitor;
  guint length;
  const GcRole *roles[BATCH_SIZE];
  GObject *targets[BATCH_SIZE];
} Batch;

static GHashTable *owners_by_name;
static GPtrArray *owners;
static pthread_t gtk_thread;

static void
report (gpointer target, gpointer user_data)
{
  const Trace *trace = user_data;

  if (trace->role->owns == NULL || trace->role->owns (trace->object, target))
    trace->func (trace->role, target, trace->user_data);
}

/* The one reference that GTK documents. It unlinks a child before it releases it. */
static void
trace_children (const Owner *owner, GObject *object, GcRoleFunc func, gpointer user_data)
{
  static const GcRole child_role = { "GtkWidget", "child" };

  if (owner->type == GTK_TYPE_WIDGET)
    for (GtkWidget *child = gtk_widget_get_first_child ((GtkWidget *) object); child != NULL;
         child = gtk_widget_get_next_sibling (child))
      func (&child_role, (GObject *) child, user_data);
}

static void
trace_owner (const Owner *owner, GObject *object, GcRoleFunc func, gpointer user_data)
{
  Trace trace = { object, NULL, func, user_data };

  trace_children (owner, object, func, user_data);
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
pass_on (const GcEdgeInfo *edge, gpointer visitor)
{
  GcEdgeInfo uncut = *edge;

  uncut.cut = NULL;
  gc_visitor_visit_edge (visitor, &uncut);
}

static void
visit (const GcRole *role, GObject *target, gpointer visitor)
{
  gboolean is_only_owner = g_atomic_int_get (&target->ref_count) == 1;

  /* With no qdata, an object has no handler that captures, no wrapper and no watch. */
  if (is_only_owner &&
      (role->is_inner || (role->is_minor && !gc_has_qdata (target) &&
                          !gc_visitor_wants_names (visitor) && !GC_IS_OBJECT (target))))
    gc_node_trace (target, NULL, pass_on, visitor);
  else if (!role->is_inner)
    gc_visitor_visit (visitor, role->name, target);
}

static void
flush (Batch *batch)
{
  for (guint i = 0; i < batch->length; i++)
    visit (batch->roles[i], batch->targets[i], batch->visitor);
  batch->length = 0;
}

static void
add_to_batch (const GcRole *role, GObject *target, gpointer user_data)
{
  Batch *batch = user_data;

  __builtin_prefetch (target, 1);
  __builtin_prefetch ((char *) target - 64);
  batch->roles[batch->length] = role;
  batch->targets[batch->length++] = target;
  if (batch->length == BATCH_SIZE)
    flush (batch);
}

static void
tracer (GObject *object, GcVisitor *visitor, gpointer owner)
{
  static GcLibrary gtk = { G_CALLBACK (gtk_get_binary_age) };
  Batch batch;

  if (!is_gtk_thread ())
    return;

  batch.visitor = visitor;
  batch.length = 0;
  if (gc_library_may_be_midway (&gtk, visitor))
    trace_children (owner, object, add_to_batch, &batch);
  else
    trace_owner (owner, object, add_to_batch, &batch);
  flush (&batch);
}

static gboolean
is_in_use (const char *type_name)
{
  GType type = g_type_from_name (type_name);

  return type != G_TYPE_INVALID && g_type_class_peek (type) != NULL;
}

static gboolean
is_in_running_gtk (const GcRole *role)
{
  /* An odd version leads up to the next even one. */
  guint version = (gtk_get_minor_version () + 1) / 2 * 2;

  return version >= role->since && (role->until == 0 || version < role->until);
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
      GArray *paths;

      if (!is_in_running_gtk (role) || (has_previous && role->is_alternative))
        continue;

      paths = gc_probe_role (role, owner->type, has_previous ? (GcPath *) previous->data : NULL);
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

/* A flow box and a custom filter free their callbacks' data each time that they are disposed. */
static gboolean
tear_down_flow_box (GObject *box)
{
  if (gtk_widget_get_parent (GTK_WIDGET (box)) == NULL)
    {
      gtk_flow_box_set_filter_func (GTK_FLOW_BOX (box), NULL, NULL, NULL);
      gtk_flow_box_set_sort_func (GTK_FLOW_BOX (box), NULL, NULL, NULL);
    }
  return tear_down_widget (box);
}

static gboolean
decline_teardown (GObject *object)
{
  return FALSE;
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

/* A list view aborts if its model has lost items without a word, as one does that the heap has
 * disposed or whose Python attributes have been cleared. */
static void
detach_model (GObject *object)
{
  if (GTK_IS_LIST_VIEW (object) && gtk_list_view_get_model (GTK_LIST_VIEW (object)) != NULL)
    gtk_list_view_set_model (GTK_LIST_VIEW (object), NULL);
  else if (GTK_IS_GRID_VIEW (object) && gtk_grid_view_get_model (GTK_GRID_VIEW (object)) != NULL)
    gtk_grid_view_set_model (GTK_GRID_VIEW (object), NULL);
}

/* GTK keeps a window until it is destroyed, but not such a dialog, which the user is looking at. */
static gboolean
is_open_dialog (GObject *object)
{
  return gtk_native_dialog_get_visible (GTK_NATIVE_DIALOG (object));
}

void
gc_gtk_tracers_init (void)
{
  static const GcBridge bridge = {
    .prepare = measure_new_types,
    .detach = detach_model,
  };

  gtk_thread = pthread_self ();
  owners_by_name = g_hash_table_new (g_str_hash, g_str_equal);
  owners = g_ptr_array_new ();
  add_owners (gc_model_roles, FALSE);
  add_owners (gc_sorting_roles, FALSE);
  add_owners (gc_widget_roles, TRUE);
  add_owners (gc_menu_roles, TRUE);
  add_owners (gc_page_roles, TRUE);
  add_owners (gc_list_roles, TRUE);
  add_owners (gc_text_roles, TRUE);
  add_owners (gc_cell_roles, TRUE);

  gc_watch_page_construction ();
  gc_register_teardown (GTK_TYPE_WIDGET, tear_down_widget);
  gc_register_teardown (GTK_TYPE_CUSTOM_FILTER, decline_teardown);
  gc_register_teardown (GTK_TYPE_FLOW_BOX, tear_down_flow_box);
  gc_register_keeper (GTK_TYPE_NATIVE_DIALOG, is_open_dialog);
  gc_register_bridge (&bridge);
}
