/* The leaks that C applications have, each beside a twin that one outside reference keeps whole. */
#include <gdk/x11/gdkx.h>

#include "scene.h"

static void
count_click (GtkButton *button, gpointer owner)
{
  g_object_set_data (owner, "clicks",
                     GINT_TO_POINTER (GPOINTER_TO_INT (g_object_get_data (owner, "clicks")) + 1));
}

static void
count_activation (GSimpleAction *action, GVariant *parameter, gpointer owner)
{
  count_click (NULL, owner);
}

static GtkWidget *
add_button (GtkWidget *box, gpointer owner)
{
  GtkWidget *button = gtk_button_new_with_label ("Go");

  gc_signal_connect (button, "clicked", G_CALLBACK (count_click), owner, G_CONNECT_DEFAULT);
  gtk_box_append (GTK_BOX (box), button);
  return button;
}

/* Consumes the caller's reference to @owner, which the handler of @button captures. */
static void
drop_and_check (const Variant *variant, gpointer owner, GtkWidget *button, TestFate *fate)
{
  if (variant->is_held)
    {
      g_object_ref (button);
      g_object_unref (owner);
      collect_full ();
      assert_alive (fate);
      g_assert_nonnull (gtk_widget_get_parent (button));
      g_signal_emit_by_name (button, "clicked");
      g_assert_cmpint (GPOINTER_TO_INT (g_object_get_data (owner, "clicks")), ==, 1);
    }

  g_object_unref (variant->is_held ? button : owner);
  assert_alive (fate);
  collect_full ();
  assert_dead (fate);
}

static void
test_controller (const Variant *variant)
{
  TestFate fate = { 0 }, view_fate = { 0 };
  gpointer controller = node_new (((GType (*) (void)) variant->data) (), &fate);
  GtkWidget *view = page_new (), *row = gtk_box_new (GTK_ORIENTATION_HORIZONTAL, 0);
  GtkWidget *button = add_button (row, controller);

  add_button (view, controller);
  gtk_box_append (GTK_BOX (view), row);
  watch_fate (view, &view_fate);
  node_take_next (controller, view);
  if (variant->is_shown)
    show_briefly (view);

  drop_and_check (variant, controller, button, &fate);
  assert_dead (&view_fate);
}

typedef struct
{
  GtkWidget parent_instance;
  GtkWidget *box;
  GtkWidget *inner;
  GObject *store;
} TestPanel;

typedef GtkWidgetClass TestPanelClass;

GType test_panel_get_type (void);
G_DEFINE_TYPE (TestPanel, test_panel, GTK_TYPE_WIDGET)

static void
test_panel_dispose (GObject *object)
{
  gtk_widget_dispose_template (GTK_WIDGET (object), test_panel_get_type ());
  G_OBJECT_CLASS (test_panel_parent_class)->dispose (object);
}

static void
test_panel_class_init (TestPanelClass *klass)
{
  static const char ui[] = "<interface><template class='TestPanel' parent='GtkWidget'><child>"
                           "<object class='GtkBox' id='box'><child>"
                           "<object class='GtkBox' id='inner'/>"
                           "</child></object></child></template>"
                           "<object class='GtkStringList' id='store'/></interface>";
  g_autoptr (GBytes) bytes = g_bytes_new_static (ui, sizeof ui - 1);

  G_OBJECT_CLASS (klass)->dispose = test_panel_dispose;
  gtk_widget_class_set_layout_manager_type (klass, GTK_TYPE_BIN_LAYOUT);
  gtk_widget_class_set_template (klass, bytes);
  gtk_widget_class_bind_template_child (klass, TestPanel, box);
  gtk_widget_class_bind_template_child (klass, TestPanel, inner);
  gtk_widget_class_bind_template_child (klass, TestPanel, store);
}

static void
test_panel_init (TestPanel *self)
{
  gtk_widget_init_template (GTK_WIDGET (self));
  capture (self->store, self);
}

static void
test_subclass (const Variant *variant)
{
  TestFate fate = { 0 };
  TestPanel *panel = g_object_ref_sink (g_object_new (test_panel_get_type (), NULL));
  GtkWidget *button = add_button (panel->inner, panel);

  watch_fate (panel, &fate);
  if (variant->is_shown)
    show_briefly (GTK_WIDGET (panel));
  drop_and_check (variant, panel, button, &fate);
}

/* Each page's button captures the page around it, so the innermost button reaches them all. GTK
 * recurses over the depth at every step, which makes a thousand shown pages too slow to draw. */
static void
test_nested (const Variant *variant)
{
  gsize n_pages = variant->is_shown ? 50 : scaled (1000, 100);
  g_autofree TestFate *fates = g_new0 (TestFate, n_pages);
  GtkWidget *top = page_new (), *page = top;

  watch_fate (top, &fates[0]);
  for (gsize i = 1; i < n_pages; i++)
    {
      g_autoptr (GtkWidget) inner = page_new ();

      watch_fate (inner, &fates[i]);
      add_button (inner, page);
      gtk_box_append (GTK_BOX (page), inner);
      page = inner;
    }
  page = add_button (page, top);
  if (variant->is_shown)
    show_briefly (top);

  drop_and_check (variant, top, page, &fates[0]);
  for (gsize i = 0; i < n_pages; i++)
    assert_dead (&fates[i]);
}

static void
count_entry (int *n_entries)
{
  ++*n_entries;
}

static void
hover (GtkWidget *widget)
{
  GtkNative *native = gtk_widget_get_native (widget);
  Display *display = GDK_DISPLAY_XDISPLAY (gtk_widget_get_display (widget));
  GtkEventController *motion = gtk_event_controller_motion_new ();
  int n_entries = 0;

  g_signal_connect_swapped (motion, "enter", G_CALLBACK (count_entry), &n_entries);
  gtk_widget_add_controller (widget, motion);
  XWarpPointer (display, None, DefaultRootWindow (display), 0, 0, 0, 0, 1200, 1000);
  XWarpPointer (display, None, GDK_SURFACE_XID (gtk_native_get_surface (native)), 0, 0, 0, 0, 20,
                15);
  XFlush (display);
  iterate_until (NULL, &n_entries, 1);
  g_signal_handlers_disconnect_by_data (motion, &n_entries);
}

static void
test_hovered (const Variant *variant)
{
  TestFate fate = { 0 };
  GtkWidget *page = page_new (), *button = add_button (page, page);

  watch_fate (page, &fate);
  gtk_widget_set_tooltip_text (button, "Go");
  gtk_window_set_child (get_window (), page);
  gtk_window_present (get_window ());
  wait_for_frame (get_window ());
  hover (button);
  g_assert_true (gtk_widget_grab_focus (button));
  gtk_window_set_child (get_window (), NULL);
  wait_for_frame (get_window ());
  drop_and_check (variant, page, button, &fate);
}

static void
test_destroyed_window (const Variant *variant)
{
  TestFate fate = { 0 };
  GtkWindow *window = g_object_ref (g_object_new (((GType (*) (void)) variant->data) (), NULL));
  GtkWidget *box = gtk_box_new (GTK_ORIENTATION_VERTICAL, 0), *button = add_button (box, window);
  GtkEventController *shortcuts = gtk_shortcut_controller_new ();
  g_autoptr (GtkListStore) rows = gtk_list_store_new (1, G_TYPE_INT);
  GtkWidget *tree = gtk_tree_view_new_with_model (GTK_TREE_MODEL (rows));

  gtk_list_store_insert_with_values (rows, NULL, 0, 0, 1, -1);
  gtk_tree_view_insert_column_with_attributes (GTK_TREE_VIEW (tree), 0, "",
                                               gtk_cell_renderer_text_new (), "text", 0, NULL);
  gtk_box_append (GTK_BOX (box), tree);
  gtk_shortcut_controller_set_scope (GTK_SHORTCUT_CONTROLLER (shortcuts),
                                     GTK_SHORTCUT_SCOPE_GLOBAL);
  gtk_widget_add_controller (box, shortcuts);
  capture (tree, window);
  capture (shortcuts, window);
  capture (window, window);
  watch_fate (window, &fate);

  if (GTK_IS_DIALOG (window))
    {
      gtk_box_append (GTK_BOX (gtk_dialog_get_content_area (GTK_DIALOG (window))), box);
      capture (gtk_dialog_add_button (GTK_DIALOG (window), "_OK", GTK_RESPONSE_OK), window);
      gtk_window_set_transient_for (window, get_window ());
    }
  else
    gtk_window_set_child (window, box);
  gtk_window_set_default_widget (window, button);
  gtk_window_set_focus (window, button);

  if (variant->is_shown)
    {
      gtk_window_present (window);
      wait_for_frame (window);
      if (!GTK_IS_DIALOG (window))
        hover (button);
    }

  /* Until it is destroyed, GTK's list of toplevels keeps it. */
  g_object_unref (window);
  collect_full ();
  assert_alive (&fate);
  gtk_window_destroy (g_object_ref (window));
  drop_and_check (variant, window, button, &fate);
}

static void
test_application_window (void)
{
  TestFate fate = { 0 };
  GtkWindow *window = g_object_new (GTK_TYPE_APPLICATION_WINDOW, NULL);
  GSimpleAction *action = g_simple_action_new ("save", NULL);

  capture (action, window);
  g_action_map_add_action (G_ACTION_MAP (window), G_ACTION (action));
  watch_fate (window, &fate);
  gtk_window_destroy (window);
  collect_full ();
  assert_alive (&fate);
  g_object_unref (action);
  collect_full ();
  assert_dead (&fate);
}

/* As in GObject, a child does not keep its parent. */
static void
test_child_outlives_page (void)
{
  TestFate fate = { 0 };
  GtkWidget *page = page_new ();
  g_autoptr (GtkWidget) child = g_object_ref_sink (gtk_button_new ());

  add_button (page, page);
  gtk_box_append (GTK_BOX (page), child);
  capture (child, child);
  watch_fate (page, &fate);
  g_object_unref (page);
  collect_full ();
  assert_dead (&fate);
  g_assert_null (gtk_widget_get_parent (child));
  g_assert_true (poke (child) == child);
}

/* A button reaches the actions of its ancestors, and through them whatever they capture. */
static void
test_held_button_keeps_its_action (void)
{
  TestFate fate = { 0 };
  GtkWidget *page = page_new (), *row = gtk_box_new (GTK_ORIENTATION_HORIZONTAL, 0);
  GtkWidget *button = gtk_button_new ();
  GSimpleActionGroup *group = g_simple_action_group_new ();
  GSimpleAction *action = g_simple_action_new ("save", NULL);

  gc_signal_connect (action, "activate", G_CALLBACK (count_activation), page, G_CONNECT_DEFAULT);
  g_action_map_add_action (G_ACTION_MAP (group), G_ACTION (action));
  gtk_widget_insert_action_group (page, "page", G_ACTION_GROUP (group));
  gtk_box_append (GTK_BOX (page), row);
  gtk_box_append (GTK_BOX (row), button);
  gtk_actionable_set_action_name (GTK_ACTIONABLE (button), "page.save");
  g_object_unref (action);
  g_object_unref (group);
  watch_fate (page, &fate);
  drop_and_check (&(Variant){ .is_held = TRUE }, page, button, &fate);
}

/* No handler closes this cycle, so the top of the tree has to be disposed. */
static void
test_nothing_to_cut (void)
{
  TestFate fate = { 0 }, child_fate = { 0 };
  GtkWidget *stack = g_object_ref_sink (gtk_stack_new ());
  GtkWidget *switcher = g_object_new (GTK_TYPE_STACK_SWITCHER, "stack", stack, NULL);

  gtk_stack_add_titled (GTK_STACK (stack), switcher, "only", "Only");
  watch_fate (stack, &fate);
  watch_fate (switcher, &child_fate);
  gc_watch (switcher);
  g_object_unref (stack);
  collect_full ();
  assert_dead (&fate);
  assert_dead (&child_fate);
}

static gboolean
accept_child (GtkFlowBoxChild *child, gpointer unused)
{
  return TRUE;
}

static void
count_destruction (gpointer n_destroyed)
{
  ++*(int *) n_destroyed;
}

static void
test_forced_flow_box (void)
{
  TestFate fate = { 0 };
  GtkWidget *box = g_object_ref_sink (gtk_flow_box_new ());
  GtkWidget *popover = g_object_new (GTK_TYPE_POPOVER, "default-widget", box, NULL);
  int n_destroyed = 0;

  gtk_flow_box_append (GTK_FLOW_BOX (box),
                       g_object_new (GTK_TYPE_MENU_BUTTON, "popover", popover, NULL));
  gtk_flow_box_set_filter_func (GTK_FLOW_BOX (box), accept_child, &n_destroyed, count_destruction);
  watch_fate (box, &fate);
  gc_watch (box);
  g_object_unref (box);
  collect_full ();
  assert_dead (&fate);
  g_assert_cmpint (n_destroyed, ==, 1);
}

int
main (int argc, char **argv)
{
  scene_init (&argc, &argv);
  add_variants ("/gtk/resident-controller", test_controller, test_resident_get_type);
  add_variants ("/gtk/guest-controller", test_controller, test_guest_get_type);
  add_variants ("/gtk/subclass", test_subclass, NULL);
  add_variants ("/gtk/nested", test_nested, NULL);
  add_variants ("/gtk/window", test_destroyed_window, gtk_window_get_type);
  add_variants ("/gtk/dialog", test_destroyed_window, gtk_dialog_get_type);
  g_test_add_data_func ("/gtk/hovered", &(Variant){ 0 }, (GTestDataFunc) test_hovered);
  g_test_add_data_func ("/gtk/hovered-held", &(Variant){ .is_held = TRUE },
                        (GTestDataFunc) test_hovered);
  g_test_add_func ("/gtk/application-window", test_application_window);
  g_test_add_func ("/gtk/child-outlives-page", test_child_outlives_page);
  g_test_add_func ("/gtk/held-button-keeps-its-action", test_held_button_keeps_its_action);
  g_test_add_func ("/gtk/nothing-to-cut", test_nothing_to_cut);
  g_test_add_func ("/gtk/forced-flow-box", test_forced_flow_box);
  return g_test_run ();
}
