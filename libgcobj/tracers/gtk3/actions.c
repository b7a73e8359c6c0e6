/* GtkAction and GtkUIManager, which are deprecated and still in wide use. */
#include "tracers/gtk3/gtk3.h"

G_GNUC_BEGIN_IGNORE_DEPRECATIONS

static gpointer
build_accel_group (GcProbe *probe)
{
  GtkAction *action = gc_sample_new (GTK_TYPE_ACTION);

  gtk_action_set_accel_group (action, gc_probe_plant (probe, gtk_accel_group_new ()));
  return action;
}

/* Not kept, or it would be measured before this role, which its own scenes need. */
static gpointer
build_related_action (GcProbe *probe)
{
  g_autoptr (GObject) action = gc_sample_new (GTK_TYPE_ACTION);
  gpointer widget = gc_sample_new (gc_probe_get_owner_type (probe));

  gtk_activatable_set_related_action (widget, GTK_ACTION (action));
  gc_probe_point_at (probe, action);
  return widget;
}

/* The two hold each other until the widget is destroyed. */
static gpointer
build_proxy (GcProbe *probe)
{
  g_autoptr (GObject) action = gc_sample_new (GTK_TYPE_ACTION);
  GtkWidget *button = g_object_new (GTK_TYPE_BUTTON, "related-action", action, NULL);

  gc_probe_point_at (probe, button);
  return gc_sample_root_new (button);
}

static gpointer
build_group (GcProbe *probe)
{
  GtkActionGroup *group = gtk_action_group_new ("probe");

  gtk_action_group_add_action (group, gc_probe_sample (probe, GTK_TYPE_ACTION));
  return group;
}

/* With the planted action at the one node of @ui. */
static GtkUIManager *
new_manager (GcProbe *probe, const char *ui)
{
  GtkUIManager *manager = gtk_ui_manager_new ();

  gtk_ui_manager_insert_action_group (manager, gc_probe_keep (probe, build_group (probe)), 0);
  gtk_ui_manager_add_ui_from_string (manager, ui, -1, NULL);
  gtk_ui_manager_ensure_update (manager);
  return manager;
}

static gpointer
build_inserted_group (GcProbe *probe)
{
  GtkUIManager *manager = gtk_ui_manager_new ();

  gtk_ui_manager_insert_action_group (manager,
                                      gc_probe_plant (probe, gtk_action_group_new ("probe")), 0);
  return manager;
}

static gpointer
build_node_action (GcProbe *probe)
{
  return new_manager (probe, "<ui><accelerator action='probe'/></ui>");
}

static gpointer
build_node_widget (GcProbe *probe)
{
  GtkUIManager *manager = new_manager (probe, "<ui><menubar name='bar'/></ui>");

  gc_probe_point_at (probe, gtk_ui_manager_get_widget (manager, "/bar"));
  return manager;
}

/* As deep as the menus are nested. */
static void
trace_siblings (const GNode *node, int offset, GcPointerFunc func, gpointer user_data)
{
  for (; node != NULL; node = node->next)
    {
      if (G_STRUCT_MEMBER (gpointer, node->data, offset) != NULL)
        func (G_STRUCT_MEMBER (gpointer, node->data, offset), user_data);
      trace_siblings (node->children, offset, func, user_data);
    }
}

/* The path leads to a field in the data of the first child of a GNode. */
static void
trace_nodes (const GcPath *path, gpointer manager, GcPointerFunc func, gpointer user_data)
{
  if (path->offsets[1] == G_STRUCT_OFFSET (GNode, children) &&
      path->offsets[2] == G_STRUCT_OFFSET (GNode, data))
    trace_siblings (G_STRUCT_MEMBER (GNode *, manager, path->offsets[0]), path->offsets[3], func,
                    user_data);
}

#define RELATED_ACTION "related-action", .build = build_related_action, .used_with = "GtkAction"
#define NODES GC_STEPS (FIELD, FIELD, FIELD, FIELD), .trace = trace_nodes

const GcRole gc_action_roles[] = {
  { "GtkAction", "accel-group", .build = build_accel_group },
  { "GtkAction", "proxy", GC_STEPS (FIELD, LIST), .build = build_proxy },
  { "GtkActionGroup", "action", GC_STEPS (FIELD, VALUES), .build = build_group },
  { "GtkActionGroup", "accel-group" },
  { "GtkUIManager", "accel-group", .part = "GtkAccelGroup" },
  { "GtkUIManager", "action-group", GC_STEPS (FIELD, LIST), .build = build_inserted_group },
  { "GtkUIManager", "action", NODES, .build = build_node_action },
  { "GtkUIManager", "widget", NODES, .build = build_node_widget },

  { "GtkButton", RELATED_ACTION },
  { "GtkMenuItem", RELATED_ACTION },
  { "GtkSwitch", RELATED_ACTION },
  { "GtkToolItem", RELATED_ACTION },
  { NULL },
};
