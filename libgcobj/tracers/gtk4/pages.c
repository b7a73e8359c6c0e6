/* The containers that keep a page object for each child: stack, notebook and assistant. */
#include "tracers/gtk4/gtk4.h"

static gpointer
build_stack_child (GcProbe *probe)
{
  GtkStack *stack = gc_sample_new (GTK_TYPE_STACK);

  gtk_stack_add_titled (stack, gc_probe_sample (probe, GTK_TYPE_WIDGET), "probe", "");
  return stack;
}

static gpointer
build_stack_page (GcProbe *probe)
{
  GtkStack *stack = gc_sample_new (GTK_TYPE_STACK);

  gc_probe_point_at (probe,
                     gtk_stack_add_titled (stack, g_object_new (GTK_TYPE_BOX, NULL), "probe", ""));
  return stack;
}

static gpointer
build_switcher (GcProbe *probe)
{
  return g_object_new (GTK_TYPE_STACK_SWITCHER, "stack",
                       gc_probe_keep (probe, build_stack_page (probe)), NULL);
}

static gpointer
build_sidebar (GcProbe *probe)
{
  return g_object_new (GTK_TYPE_STACK_SIDEBAR, "stack",
                       gc_probe_keep (probe, build_stack_page (probe)), NULL);
}

/* The page goes in front of another, to which the notebook's other list pointers then lead. */
static GtkNotebook *
new_notebook (GtkWidget *child, GtkWidget *tab, GtkWidget *menu_label)
{
  GtkNotebook *notebook = g_object_new (GTK_TYPE_NOTEBOOK, "show-tabs", FALSE, NULL);

  gtk_notebook_append_page (notebook, g_object_new (GTK_TYPE_BOX, NULL), NULL);
  gtk_notebook_prepend_page_menu (notebook, child ?: g_object_new (GTK_TYPE_BOX, NULL), tab,
                                  menu_label);
  return notebook;
}

static gpointer
build_notebook_page (GcProbe *probe)
{
  GtkNotebook *notebook = new_notebook (NULL, NULL, NULL);

  gc_probe_point_at (probe,
                     gtk_notebook_get_page (notebook, gtk_notebook_get_nth_page (notebook, 0)));
  return notebook;
}

static gpointer
build_notebook_child (GcProbe *probe)
{
  return new_notebook (gc_probe_sample (probe, GTK_TYPE_WIDGET), NULL, NULL);
}

static gpointer
build_notebook_tab (GcProbe *probe)
{
  return new_notebook (NULL, gc_probe_sample (probe, GTK_TYPE_WIDGET), NULL);
}

static gpointer
build_notebook_menu_label (GcProbe *probe)
{
  return new_notebook (NULL, NULL, gc_probe_sample (probe, GTK_TYPE_WIDGET));
}

/* What a notebook or assistant page owns depends on how it was made, and nothing in the page tells
 * afterwards. So its construction is watched, and one property's value kept for comparison. */

static GQuark original_quark;
static GQuark n_tabs_quark;
static void (*page_constructed[2]) (GObject *page);

static void
note_original (GObject *page)
{
  gboolean is_notebook_page = G_OBJECT_TYPE (page) == GTK_TYPE_NOTEBOOK_PAGE;
  g_autoptr (GtkWidget) widget = NULL;

  page_constructed[is_notebook_page](page);
  g_object_get (page, is_notebook_page ? "tab" : "child", &widget, NULL);
  g_object_set_qdata (page, original_quark, widget != NULL ? (gpointer) widget : page);
}

static gsize
get_n_tabs (GObject *page)
{
  return GPOINTER_TO_SIZE (g_object_get_qdata (page, n_tabs_quark));
}

/* A page notifies once when it is inserted, and then for each tab label that is set. */
static void
count_tab (GObject *page, GParamSpec *pspec)
{
  if (g_str_equal (pspec->name, "tab-label"))
    g_object_set_qdata (page, n_tabs_quark, GSIZE_TO_POINTER (get_n_tabs (page) + 1));
}

void
gc_watch_page_construction (void)
{
  GType types[] = { GTK_TYPE_ASSISTANT_PAGE, GTK_TYPE_NOTEBOOK_PAGE };

  original_quark = g_quark_from_static_string ("gcobj-original");
  n_tabs_quark = g_quark_from_static_string ("gcobj-n-tabs");
  for (gsize i = 0; i < G_N_ELEMENTS (types); i++)
    {
      GObjectClass *klass = g_type_class_ref (types[i]);

      page_constructed[i] = klass->constructed;
      klass->constructed = note_original;
      if (types[i] == GTK_TYPE_NOTEBOOK_PAGE && klass->notify == NULL)
        klass->notify = count_tab;
    }
}

/* A tab label that is set later gets no reference from its page. */
static gboolean
is_original_tab (gpointer page, gpointer tab)
{
  return g_object_get_qdata (page, original_quark) == tab;
}

/* The label that a notebook makes up for a page that has none does, until another is set. */
static gboolean
is_default_tab (gpointer page, gpointer tab)
{
  return get_n_tabs (page) == 1 && GTK_IS_LABEL (tab) &&
         g_object_get_qdata (page, original_quark) == page;
}

static gpointer
build_default_tab (GcProbe *probe)
{
  GtkNotebook *notebook = gc_sample_new (GTK_TYPE_NOTEBOOK);

  gtk_notebook_append_page (notebook, g_object_new (GTK_TYPE_BOX, NULL), NULL);
  return notebook;
}

/* An assistant may keep a second reference to a page that it made itself, without a child. */
static gboolean
is_own_page (gpointer assistant, gpointer page)
{
  return g_object_get_qdata (page, original_quark) == page;
}

static gpointer
build_given_page (GcProbe *probe)
{
  GtkBuildable *assistant = gc_sample_new (GTK_TYPE_ASSISTANT);
  GObject *page = g_object_new (GTK_TYPE_ASSISTANT_PAGE, "child",
                                gc_probe_keep (probe, gc_sample_new (GTK_TYPE_WIDGET)), NULL);

  GTK_BUILDABLE_GET_IFACE (assistant)->add_child (assistant, NULL, gc_probe_plant (probe, page),
                                                  NULL);
  return assistant;
}

static gpointer
build_own_page (GcProbe *probe)
{
  GtkAssistant *assistant = gc_sample_new (GTK_TYPE_ASSISTANT);
  GtkWidget *child = g_object_new (GTK_TYPE_BOX, NULL);

  gtk_assistant_append_page (assistant, child);
  gc_probe_point_at (probe, gtk_assistant_get_page (assistant, child));
  return assistant;
}

const GcRole gc_page_roles[] = {
  { "GtkStack", "page", GC_STEPS (FIELD, LIST), .build = build_stack_page, .is_optional = TRUE },
  { "GtkStack", "page", GC_STEPS (FIELD, POINTERS), .build = build_stack_page,
    .is_alternative = TRUE },
  { "GtkStackPage", "child", .build = build_stack_child },
  { "GtkStackSwitcher", "stack" },
  { "GtkStackSwitcher", "pages", .build = build_switcher, .part = "GtkStackPages" },
  { "GtkStackSwitcher", "page", GC_STEPS (FIELD, KEYS), .build = build_switcher },
  { "GtkStackSidebar", "stack" },
  { "GtkStackSidebar", "pages", .build = build_sidebar, .part = "GtkStackPages" },
  { "GtkStackSidebar", "page", GC_STEPS (FIELD, KEYS), .build = build_sidebar,
    .is_optional = TRUE },
  { "GtkNotebook", "page", GC_STEPS (FIELD, LIST), .build = build_notebook_page },
  { "GtkNotebookPage", "child", .build = build_notebook_child, .used_with = "GtkNotebook" },
  { "GtkNotebookPage", "tab", .build = build_notebook_tab, .owns = is_original_tab,
    .may_be_lost = TRUE },
  { "GtkNotebookPage", "default-tab", .build = build_default_tab, .part = "GtkLabel",
    .owns = is_default_tab, .may_be_lost = TRUE },
  { "GtkNotebookPage", "menu", .build = build_notebook_menu_label },
  { "GtkAssistant", "page", GC_STEPS (FIELD, LIST), .build = build_given_page },
  { "GtkAssistant", "own-page", GC_STEPS (FIELD, LIST), .build = build_own_page,
    .owns = is_own_page, .is_second = TRUE, .may_be_lost = TRUE },
  { "GtkAssistantPage", "child", .used_with = "GtkAssistant" },
  { NULL },
};
