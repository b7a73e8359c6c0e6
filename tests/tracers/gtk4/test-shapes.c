/* Pages in which the cycle runs through something that GTK holds privately.
 *
 * A shape is the contents of a GtkBox as GtkBuilder XML, and perhaps a function for what XML cannot
 * say. Every object whose id starts with "x" gets a handler that captures the page, as does
 * whatever the function marks. The page must be freed, and any one of them must keep it whole.
 */
#include "scene.h"

typedef struct
{
  const char *name;
  const char *ui;
  void (*finish) (void);
  guint since; /* the minor version of GTK */
} Shape;

static GtkBuilder *builder;
static GPtrArray *marked;

static gpointer
get (const char *id)
{
  return gtk_builder_get_object (builder, id);
}

/* Takes @object, until the page is complete. */
static gpointer
mark (gpointer object)
{
  g_ptr_array_add (marked, g_object_take_ref (object));
  return object;
}

static void
mark_items (const char *id)
{
  for (guint i = 0; i < g_list_model_get_n_items (get (id)); i++)
    mark (g_list_model_get_item (get (id), i));
}

#define OBJECT(type, id, body) "<object class='Gtk" type "' id='" id "'>" body "</object>"
#define CHILD(type, id, body) "<child>" OBJECT (type, id, body) "</child>"
#define SLOT(slot, type, id) "<child type='" slot "'>" OBJECT (type, id, "") "</child>"
#define SET(name, value) "<property name='" name "'>" value "</property>"
#define WITH(name, type, id, body) SET (name, OBJECT (type, id, body))
#define BUTTON(id) CHILD ("Button", id, "")
#define STRINGS(id) WITH ("model", "StringList", id, "<items><item>a</item><item>b</item></items>")
#define SELECTION(type, body) WITH ("model", type "Selection", "xs", body)
#define FACTORY(id) WITH ("factory", "SignalListItemFactory", id, "")
#define SCROLLED(child) CHILD ("ScrolledWindow", "xw", SET ("vexpand", "1") child)
#define LIST(model) SCROLLED (CHILD ("ListView", "xv", SELECTION ("Single", model) FACTORY ("xf")))
#define MODEL(type, body) WITH ("model", type "Model", "xm", body)
#define ADJUSTMENT(name, id) WITH (name, "Adjustment", id, SET ("upper", "9"))

static void
finish_notebook (void)
{
  gtk_notebook_append_page_menu (get ("x"), mark (gtk_button_new ()), mark (gtk_button_new ()),
                                 mark (gtk_label_new ("")));
  gtk_notebook_append_page (get ("x"), mark (gtk_button_new ()), NULL);
  gtk_notebook_set_tab_label_text (get ("x"), get ("x3"), "Renamed");
}

static void
finish_stack (void)
{
  mark (g_object_ref (gtk_stack_add_titled (get ("x"), mark (gtk_button_new ()), "a", "A")));
  gtk_stack_add_titled (get ("x"), mark (gtk_button_new ()), "b", "B");
}

static void
set_header (GtkListBoxRow *row, GtkListBoxRow *before, gpointer header)
{
  gtk_list_box_row_set_header (row, header);
}

static void
finish_header (void)
{
  gtk_list_box_set_header_func (get ("x"), set_header, mark (gtk_button_new ()), NULL);
}

static GtkWidget *
create_row (gpointer item, gpointer unused)
{
  return g_object_ref (mark (gtk_button_new ()));
}

static void
finish_bound (void)
{
  GListModel *model = mark (gtk_string_list_new ((const char *[]){ "a", "b", NULL }));

  gtk_list_box_bind_model (get ("x"), model, create_row, NULL, NULL);
  gtk_flow_box_bind_model (get ("x1"), model, create_row, NULL, NULL);
}

static void
finish_shortcut (void)
{
  GtkShortcutAction *action = mark (gtk_named_action_new ("a"));

  gtk_shortcut_controller_add_shortcut (
      get ("x"), g_object_ref (mark (gtk_shortcut_new (NULL, g_object_ref (action)))));
}

static void
finish_menu (void)
{
  GMenu *menu = mark (g_menu_new ());
  g_autoptr (GMenu) items = g_menu_new ();
  g_autoptr (GMenu) section = g_menu_new ();
  g_autoptr (GMenuItem) hiding = g_menu_item_new ("Undo", "page.undo");
  g_autoptr (GMenuItem) custom = g_menu_item_new (NULL, NULL);

  g_menu_item_set_attribute (hiding, "hidden-when", "s", "action-missing");
  g_menu_item_set_attribute (custom, "custom", "s", "slot");
  g_menu_append_item (section, hiding);
  g_menu_append_item (section, custom);
  g_menu_append_section (items, "More", G_MENU_MODEL (section));
  g_menu_append (items, "Save", "page.save");
  g_menu_append_submenu (menu, "File", G_MENU_MODEL (items));
  g_object_set (get ("x"), "menu-model", menu, NULL);
}

static void
finish_size_group (void)
{
  GtkSizeGroup *group = mark (gtk_size_group_new (GTK_SIZE_GROUP_BOTH));

  gtk_size_group_add_widget (group, get ("x"));
  gtk_size_group_add_widget (group, get ("x1"));
}

static void
finish_builder (void)
{
  gc_signal_connect (get ("x"), "clicked", G_CALLBACK (g_object_freeze_notify),
                     mark (g_object_ref (builder)), G_CONNECT_DEFAULT);
}

static void
finish_items (void)
{
  mark_items ("xl");
}

static void
finish_selected (void)
{
  mark_items ("xl");
  gtk_selection_model_select_all (get ("xs"));
}

static int
compare (gconstpointer a, gconstpointer b, gpointer unused)
{
  return 0;
}

static void
finish_sorted (void)
{
  gtk_custom_sorter_set_sort_func (get ("xc"), compare, NULL, NULL);
  mark_items ("xl");
}

static void
finish_multi_sorted (void)
{
  gtk_custom_sorter_set_sort_func (get ("xc"), compare, NULL, NULL);
}

/* The keys of the items are then no plain array of references. */
static void
finish_sections (void)
{
  g_autoptr (GtkExpression) text =
      gtk_property_expression_new (GTK_TYPE_STRING_OBJECT, NULL, "string");

  gtk_string_sorter_set_expression (get ("xe"), text);
  finish_multi_sorted ();
}

static void
add_child (GtkListItemFactory *factory, GObject *item)
{
  /* Not a button: GTK 4.18 loses a reference to a page that is removed with the focus in one. */
  GtkWidget *child = gtk_label_new ("");

  capture (child, factory);
  g_object_set (item, "child", child, NULL);
}

static void
finish_headers (void)
{
  g_signal_connect (get ("xh"), "setup", G_CALLBACK (add_child), NULL);
  g_signal_connect (get ("xf"), "setup", G_CALLBACK (add_child), NULL);
  mark_items ("xl");
}

static void
finish_columns (void)
{
  g_signal_connect (get ("xf"), "setup", G_CALLBACK (add_child), NULL);
  finish_sorted ();
  gtk_sort_list_model_set_sorter (get ("xm"), gtk_column_view_get_sorter (get ("xv")));
  gtk_column_view_sort_by_column (get ("xv"), get ("x1"), GTK_SORT_ASCENDING);
}

static void
finish_flatten (void)
{
  GListStore *store = mark (g_list_store_new (G_TYPE_LIST_MODEL));

  for (int i = 0; i < 5; i++)
    g_list_store_append (store, mark (gtk_string_list_new ((const char *[]){ "a", NULL })));
  gtk_flatten_list_model_set_model (get ("xm"), G_LIST_MODEL (store));
}

static GListModel *
create_children (gpointer item, gpointer unused)
{
  return g_object_ref (mark (gtk_string_list_new ((const char *[]){ "a", NULL })));
}

static void
finish_tree_list (void)
{
  GtkTreeListModel *tree = mark (gtk_tree_list_model_new (create_children (NULL, NULL), FALSE,
                                                          FALSE, create_children, NULL, NULL));

  for (guint depth = 0; depth < 4; depth++)
    {
      g_autoptr (GtkTreeListRow) row = gtk_tree_list_model_get_row (tree, depth);

      gtk_tree_list_row_set_expanded (row, TRUE);
      mark (gtk_tree_list_row_get_item (row));
    }
  gtk_single_selection_set_model (get ("xs"), G_LIST_MODEL (tree));
}

static void
finish_expression (void)
{
  GtkExpression *constant =
      gtk_constant_expression_new (G_TYPE_SIMPLE_ACTION, mark (g_simple_action_new ("a", NULL)));
  g_autoptr (GtkExpression) name =
      gtk_property_expression_new (G_TYPE_SIMPLE_ACTION, constant, "name");

  g_object_set (get ("xe"), "expression", name, NULL);
}

static char *
name_anything (void)
{
  return g_strdup ("name");
}

/* One expression with two holders, and another that is bound. */
static void
finish_closure_expressions (void)
{
  GtkExpression *expressions[2];

  for (gsize i = 0; i < G_N_ELEMENTS (expressions); i++)
    expressions[i] = gtk_cclosure_expression_new (
        G_TYPE_STRING, NULL, 1,
        (GtkExpression *[]){ gtk_constant_expression_new (G_TYPE_MENU, mark (g_menu_new ())) },
        G_CALLBACK (name_anything), NULL, NULL);

  gtk_drop_down_set_expression (get ("x1"), expressions[0]);
  gtk_drop_down_set_expression (get ("x2"), expressions[0]);
  gtk_expression_unref (expressions[0]);
  gtk_expression_bind (expressions[1], get ("x1"), "tooltip-text", NULL);
}

static void
finish_layouts (void)
{
  GtkLayoutManager *layout = gtk_constraint_layout_new ();

  mark (g_object_ref (gtk_layout_manager_get_layout_child (
      gtk_widget_get_layout_manager (get ("x1")), get ("x2"))));
  gtk_widget_set_layout_manager (get ("x3"), layout);
  gtk_constraint_layout_add_guide (GTK_CONSTRAINT_LAYOUT (layout),
                                   g_object_ref (mark (gtk_constraint_guide_new ())));
  gtk_constraint_layout_add_constraint (
      GTK_CONSTRAINT_LAYOUT (layout),
      g_object_ref (mark (gtk_constraint_new (
          NULL, GTK_CONSTRAINT_ATTRIBUTE_WIDTH, GTK_CONSTRAINT_RELATION_GE, NULL,
          GTK_CONSTRAINT_ATTRIBUTE_HEIGHT, 1, 0, GTK_CONSTRAINT_STRENGTH_REQUIRED))));
}

static void
finish_text_view (void)
{
  GtkTextBuffer *buffer = mark (g_object_ref (gtk_text_view_get_buffer (get ("x"))));
  GtkTextIter start;

  mark (g_object_ref (gtk_text_buffer_create_tag (buffer, "bold", NULL)));
  mark (g_object_ref (gtk_text_buffer_create_tag (buffer, NULL, NULL)));
  gtk_text_buffer_get_start_iter (buffer, &start);
  gtk_text_buffer_insert_with_tags_by_name (buffer, &start, "text", -1, "bold", NULL);
  gtk_text_view_add_child_at_anchor (
      get ("x"), mark (gtk_button_new ()),
      mark (g_object_ref (gtk_text_buffer_create_child_anchor (buffer, &start))));
  gtk_text_buffer_insert (buffer, &start, "\n\nmore", -1);
  gtk_text_buffer_insert_paintable (buffer, &start, mark (gtk_widget_paintable_new (NULL)));
  gtk_text_buffer_insert (buffer, &start, "\n", -1);
  gtk_text_buffer_add_mark (buffer, mark (gtk_text_mark_new ("named", TRUE)), &start);
  gtk_text_buffer_add_mark (buffer, mark (gtk_text_mark_new (NULL, FALSE)), &start);
  mark (g_object_ref (gtk_text_buffer_get_insert (buffer)));
  gtk_text_view_add_overlay (get ("x"), mark (gtk_button_new ()), 0, 0);
  gtk_text_view_set_gutter (get ("x"), GTK_TEXT_WINDOW_TOP, mark (gtk_button_new ()));
}

static GtkTreeModel *
new_rows (void)
{
  GtkTreeStore *store = mark (gtk_tree_store_new (2, G_TYPE_STRING, G_TYPE_OBJECT));
  GtkTreeIter top;

  gtk_tree_store_insert_with_values (store, &top, NULL, 0, 0, "a", -1);
  gtk_tree_store_insert_with_values (store, NULL, &top, 0, 1, mark (g_menu_new ()), -1);
  gtk_tree_store_insert_with_values (store, NULL, NULL, 1, 1, mark (g_menu_new ()), -1);
  return GTK_TREE_MODEL (store);
}

static void
finish_tree_view (void)
{
  GtkTreeModel *filter = mark (gtk_tree_model_filter_new (new_rows (), NULL));
  g_autoptr (GtkTreePath) path = gtk_tree_path_new_first ();

  gtk_tree_view_set_model (get ("x"), mark (gtk_tree_model_sort_new_with_model (filter)));
  gtk_tree_selection_select_path (mark (g_object_ref (gtk_tree_view_get_selection (get ("x")))),
                                  path);
}

static void
finish_rows (void)
{
  GtkListStore *store = mark (gtk_list_store_new (1, G_TYPE_OBJECT));

  gtk_list_store_insert_with_values (store, NULL, 0, 0, mark (g_menu_new ()), -1);
  g_object_set (get ("x"), "model", store, NULL);
  if (GTK_IS_COMBO_BOX (get ("x")))
    gtk_combo_box_set_active (get ("x"), 0);
}

#define CELL CHILD ("CellRendererToggle", "xr", "")
#define CUSTOM_SORTER WITH ("sorter", "CustomSorter", "xc", "")

static const Shape shapes[] = {
  { "center-box", CHILD ("CenterBox",
                         "x",
                         SLOT ("start", "Button", "x1") SLOT ("center", "Button", "x2")
                             SLOT ("end", "Button", "x3")) },
  { "header-bar", CHILD ("HeaderBar",
                         "x",
                         SLOT ("start", "Button", "x1") SLOT ("title", "Button", "x2")
                             SLOT ("end", "Button", "x3")) },
  { "action-bar",
    CHILD ("ActionBar", "x", SLOT ("start", "Button", "x1") SLOT ("center", "Button", "x2")) },
  { "search-bar", CHILD ("SearchBar", "x", CHILD ("SearchEntry", "x1", "")) },
  { "info-bar", CHILD ("InfoBar", "x", BUTTON ("x1")) },
  { "paned", CHILD ("Paned", "x", SLOT ("start", "Button", "x1") SLOT ("end", "Button", "x2")) },
  { "overlay", CHILD ("Overlay", "x", BUTTON ("x1") SLOT ("overlay", "Button", "x2")) },
  { "frame", CHILD ("Frame", "x", BUTTON ("x1") SLOT ("label", "Button", "x2")) },
  { "grid", CHILD ("Grid", "x", BUTTON ("x1") CHILD ("Fixed", "x2", BUTTON ("x3"))) },
  { "collapsed", CHILD ("Expander", "x", BUTTON ("x1") SLOT ("label", "Button", "x2")) },
  { "expanded", CHILD ("Expander", "x", SET ("expanded", "1") BUTTON ("x1")) },
  { "viewport", SCROLLED (ADJUSTMENT ("vadjustment", "xa") BUTTON ("x")) },
  { "stack",
    CHILD ("Stack", "x", "") CHILD ("StackSwitcher", "x1", SET ("stack", "x"))
        CHILD ("StackSidebar", "x2", SET ("stack", "x")),
    finish_stack },
  { "notebook", CHILD ("Notebook", "x", BUTTON ("x1") SLOT ("tab", "Button", "x2") BUTTON ("x3")),
    finish_notebook },
  { "list-box", SCROLLED (CHILD ("ListBox", "x", CHILD ("ListBoxRow", "x1", BUTTON ("x2")))),
    finish_header },
  { "bound-boxes", CHILD ("ListBox", "x", "") CHILD ("FlowBox", "x1", ""), finish_bound },
  { "layout", CHILD ("Box", "x", WITH ("layout-manager", "BinLayout", "x1", "")) },
  { "builder", BUTTON ("x"), finish_builder },
  { "size-group", BUTTON ("x") BUTTON ("x1"), finish_size_group },

  { "controllers", CHILD ("GestureDrag", "x", "") CHILD ("EventControllerKey", "x1", "")
                       CHILD ("DropTarget", "x2", "") CHILD ("DragSource", "x3", "") },
  { "shortcut", CHILD ("ShortcutController", "x", SET ("scope", "global")), finish_shortcut },
  { "menu-button", CHILD ("MenuButton", "x", ""), finish_menu },
  { "menu-bar", CHILD ("PopoverMenuBar", "x", ""), finish_menu },
  { "popover",
    CHILD (
        "MenuButton",
        "x",
        WITH ("popover",
              "Popover",
              "x1",
              SET ("default-widget", "x2") CHILD (
                  "Button", "x2", CHILD ("ShortcutController", "x3", SET ("scope", "managed"))))) },
  { "ranges", CHILD ("Scale", "x", ADJUSTMENT ("adjustment", "xa"))
                  CHILD ("SpinButton", "x1", SET ("adjustment", "xa"))
                      CHILD ("Scrollbar", "x2", SET ("adjustment", "xa"))
                          CHILD ("ScaleButton", "x3", SET ("adjustment", "xa")) },

  { "list-view", LIST (STRINGS ("xl")), finish_items },
  { "grid-view",
    SCROLLED (CHILD ("GridView", "xv", SELECTION ("Multi", STRINGS ("xl")) FACTORY ("xf"))),
    finish_selected },
  { "column-view",
    SCROLLED (CHILD ("ColumnView",
                     "xv",
                     SELECTION ("No", MODEL ("SortList", STRINGS ("xl")))
                         CHILD ("ColumnViewColumn", "x1", FACTORY ("xf") CUSTOM_SORTER))),
    finish_columns },
  { "filter",
    LIST (MODEL ("FilterList",
                 STRINGS ("xl")
                     WITH ("filter",
                           "EveryFilter",
                           "x1",
                           CHILD ("CustomFilter", "x2", "") CHILD ("StringFilter", "xe", "")))),
    finish_expression },
  { "sort", LIST (MODEL ("SortList", STRINGS ("xl") CUSTOM_SORTER)), finish_sorted },
  { "sort-expression",
    LIST (MODEL ("SortList", STRINGS ("xl") WITH ("sorter", "StringSorter", "xe", ""))),
    finish_expression },
  { "multi-sort",
    LIST (MODEL ("SortList",
                 STRINGS ("xl")
                     WITH ("sorter",
                           "MultiSorter",
                           "x1",
                           CHILD ("CustomSorter", "xc", "") CHILD ("StringSorter", "x2", "")))),
    finish_multi_sorted },
  { "sections",
    LIST (MODEL ("SortList",
                 STRINGS ("xl") CUSTOM_SORTER WITH ("section-sorter", "StringSorter", "xe", ""))),
    finish_sections, 12 },
  { "headers",
    SCROLLED (CHILD ("ListView",
                     "xv",
                     SELECTION ("No", STRINGS ("xl")) FACTORY ("xf")
                         WITH ("header-factory", "SignalListItemFactory", "xh", ""))),
    finish_headers, 12 },
  { "map", LIST (MODEL ("MapList", STRINGS ("xl"))), finish_items },
  { "slice", LIST (MODEL ("SliceList", STRINGS ("xl"))), finish_items },
  { "flatten", LIST (MODEL ("FlattenList", "")), finish_flatten },
  { "tree-list", LIST (""), finish_tree_list },
  { "drop-down", CHILD ("DropDown", "x", STRINGS ("xl") FACTORY ("xf")), finish_items },
  { "closure-expressions", CHILD ("DropDown", "x1", STRINGS ("xl")) CHILD ("DropDown", "x2", ""),
    finish_closure_expressions },
  { "layouts", CHILD ("Grid", "x1", CHILD ("Label", "x2", "")) CHILD ("Box", "x3", ""),
    finish_layouts },
  { "plain-drop-down", CHILD ("DropDown", "x", STRINGS ("xl")), finish_items },

  { "entry",
    CHILD ("Entry",
           "x1",
           WITH ("buffer", "EntryBuffer", "x2", "")
               WITH ("completion", "EntryCompletion", "x", "")),
    finish_rows },
  { "text-view", SCROLLED (CHILD ("TextView", "x", "")), finish_text_view },
  { "tree-view", SCROLLED (CHILD ("TreeView", "x", CHILD ("TreeViewColumn", "x1", CELL))),
    finish_tree_view },
  { "icon-view", SCROLLED (CHILD ("IconView", "x", CELL)), finish_rows },
  { "combo-box", CHILD ("ComboBox", "x", CELL), finish_rows },
};

/* Returns the page, and leaves in @marked the objects that capture it, unreferenced. */
static GtkWidget *
build (const Shape *shape)
{
  g_autofree char *ui =
      g_strdup_printf ("<interface>" OBJECT ("Box", "page", "%s") "</interface>", shape->ui);
  GActionMap *group;
  GtkWidget *page;

  builder = gtk_builder_new_from_string (ui, -1);
  page = g_object_ref (get ("page"));
  marked = g_ptr_array_new ();
  for (const char *id = strstr (ui, "id='x"); id != NULL; id = strstr (id + 1, "id='x"))
    {
      g_autofree char *name = g_strndup (id + 4, strcspn (id + 4, "'"));

      mark (g_object_ref (get (name)));
    }

  /* Nearly every widget reaches the page's actions, so this tries the private ones too. */
  group = mark (g_simple_action_group_new ());
  g_action_map_add_action (group, mark (g_simple_action_new ("save", NULL)));
  gtk_widget_insert_action_group (page, "page", G_ACTION_GROUP (group));

  if (shape->finish != NULL)
    shape->finish ();
  g_clear_object (&builder);

  g_ptr_array_foreach (marked, (GFunc) capture, page);
  for (guint i = 0; i < marked->len; i++)
    g_object_unref (marked->pdata[i]);
  return page;
}

static void
test_shape (gconstpointer data, gboolean is_shown)
{
  TestFate fate = { 0 };
  GtkWidget *page = build (data);
  g_autoptr (GPtrArray) capturers = g_steal_pointer (&marked);
  gpointer held = page;

  watch_fate (page, &fate);
  if (is_shown)
    show_briefly (page);

  for (guint i = 0; i < capturers->len; i++)
    {
      g_object_ref (capturers->pdata[i]);
      g_object_unref (held);
      held = capturers->pdata[i];
      collect_full ();
      assert_alive (&fate);
      for (guint j = 0; j < capturers->len; j++)
        g_assert_true (poke (capturers->pdata[j]) == page);
    }

  g_object_unref (held);
  collect_full ();
  if (fate.n_finalized == 0)
    report_unexplained (page);
  assert_dead (&fate);
}

static void
test_unshown (gconstpointer shape)
{
  test_shape (shape, FALSE);
}

static void
test_shown (gconstpointer shape)
{
  test_shape (shape, TRUE);
}

/* While it is visible, it lives with no reference from outside. */
static void
test_native_dialog (void)
{
  TestFate fate = { 0 };
  GtkNativeDialog *dialog = g_object_new (GTK_TYPE_FILE_CHOOSER_NATIVE, NULL);

  capture (dialog, dialog);
  watch_fate (dialog, &fate);
  gtk_native_dialog_show (dialog);
  g_object_unref (dialog);
  collect_full ();
  assert_alive (&fate);

  gtk_native_dialog_hide (dialog);
  collect_full ();
  assert_dead (&fate);
}

static void (*constructed) (GObject *object);
static GObject *text_layout;

static void
note_text_layout (GObject *object)
{
  constructed (object);
  if (g_str_equal (G_OBJECT_TYPE_NAME (object), "GtkTextLayout"))
    text_layout = object;
}

static GtkWidget *
new_laid_out_view (GtkTextBuffer *buffer)
{
  GtkWidget *view = g_object_ref_sink (gtk_text_view_new_with_buffer (buffer));
  GtkTextIter start;

  gtk_text_buffer_get_start_iter (buffer, &start);
  gtk_text_view_starts_display_line (GTK_TEXT_VIEW (view), &start);
  return view;
}

/* A view reports the references of its layout as its own, unless the layout does so itself. */
static void
test_watched_inner_part (void)
{
  g_autoptr (GtkTextBuffer) buffer = gtk_text_buffer_new (NULL);
  g_autoptr (GtkWidget) view = NULL;
  GObjectClass *klass;

  g_object_unref (new_laid_out_view (buffer));
  klass = g_type_class_peek (g_type_from_name ("GtkTextLayout"));
  constructed = klass->constructed;
  klass->constructed = note_text_layout;
  view = new_laid_out_view (buffer);
  klass->constructed = constructed;

  capture (buffer, buffer);
  gc_watch (view);
  gc_watch (text_layout);
  collect_full ();
  g_assert_true (poke (buffer) == buffer);
  uncapture (buffer);
}

int
main (int argc, char **argv)
{
  scene_init (&argc, &argv);
  for (gsize i = 0; i < G_N_ELEMENTS (shapes); i++)
    {
      g_autofree char *unshown = g_strdup_printf ("/gtk/shape/%s/unshown", shapes[i].name);
      g_autofree char *shown = g_strdup_printf ("/gtk/shape/%s/shown", shapes[i].name);

      if (shapes[i].since > gtk_get_minor_version ())
        continue;
      g_test_add_data_func (unshown, &shapes[i], test_unshown);
      g_test_add_data_func (shown, &shapes[i], test_shown);
    }
  g_test_add_func ("/gtk/shape/native-dialog", test_native_dialog);
  g_test_add_func ("/gtk/shape/watched-inner-part", test_watched_inner_part);
  return g_test_run ();
}
