#include "toolkits/gtk4/strays.h"

#include <dlfcn.h>
#include <gtk/gtk.h>

typedef void (*Method) (GObject *object);

/* A container whose dispose removes its first child until there is none. */
typedef struct
{
  const char *name;
  const char *get_page; /* its function that finds a child's page, or else: */
  gboolean (*knows) (GtkWidget *child);

  GType type;
  Method dispose;
  gpointer (*find_page) (gpointer container, GtkWidget *child);
} Container;

static gboolean
is_row (GtkWidget *child)
{
  return GTK_IS_LIST_BOX_ROW (child) && gtk_list_box_row_get_index (GTK_LIST_BOX_ROW (child)) >= 0;
}

static gboolean
is_in_text (GtkWidget *child)
{
  return g_str_equal (G_OBJECT_TYPE_NAME (child), "GtkTextViewChild") ||
         g_object_get_data (G_OBJECT (child), "gtk-text-view-child") != NULL;
}

static Container containers[] = {
  { "GtkListBox", .knows = is_row },          { "GtkTextView", .knows = is_in_text },
  { "GtkStack", "gtk_stack_get_page" },       { "AdwLeaflet", "adw_leaflet_get_page" },
  { "AdwSqueezer", "adw_squeezer_get_page" }, { "AdwViewStack", "adw_view_stack_get_page" },
};

static Method widget_finalize, widget_dispose;

static void
finalize_widget (GObject *widget)
{
  GtkWidget *child;

  while ((child = gtk_widget_get_first_child ((GtkWidget *) widget)) != NULL)
    {
      g_debug ("A %s was freed with a %s still attached", G_OBJECT_TYPE_NAME (widget),
               G_OBJECT_TYPE_NAME (child));
      gtk_widget_unparent (child);
    }
  widget_finalize (widget);
}

static void
free_strays (gpointer strays)
{
  g_slist_free_full (strays, g_object_unref);
}

/* A child cannot leave a root that has been disposed. A subclass may yet unparent one of these
 * itself, so they last as long as the root. */
static void
dispose_widget (GObject *widget)
{
  GtkWidget *child;

  while ((child = gtk_widget_get_first_child ((GtkWidget *) widget)) != NULL &&
         GTK_IS_ROOT (widget))
    {
      GSList *strays = g_object_steal_data (widget, "gcobj-strays");

      g_object_set_data_full (widget, "gcobj-strays",
                              g_slist_prepend (strays, g_object_ref (child)), free_strays);
      gtk_widget_unparent (child);
    }
  widget_dispose (widget);
}

static gboolean
is_known (const Container *container, GtkWidget *child)
{
  return container->knows != NULL
             ? container->knows (child)
             : container->find_page (gtk_widget_get_parent (child), child) != NULL;
}

/* Nothing tells a placeholder from a stray, so the box is asked to take it off itself. */
static void
spare_decorations (GtkListBox *box, GHashTable *strays)
{
  gtk_list_box_set_placeholder (box, NULL);
  for (GtkWidget *child = gtk_widget_get_first_child (GTK_WIDGET (box)); child != NULL;
       child = gtk_widget_get_next_sibling (child))
    if (GTK_IS_LIST_BOX_ROW (child))
      g_hash_table_remove (strays, gtk_list_box_row_get_header (GTK_LIST_BOX_ROW (child)));
}

/* A container may have children of its own among those that it does not know, and unparent them
 * again. That does nothing, as long as they are still there. */
static void
dispose_container (GObject *object)
{
  const Container *container = containers;
  g_autoptr (GHashTable) strays = g_hash_table_new_full (NULL, NULL, g_object_unref, NULL);

  while (container->type == G_TYPE_INVALID || !G_TYPE_CHECK_INSTANCE_TYPE (object, container->type))
    container++;

  for (GtkWidget *child = gtk_widget_get_first_child (GTK_WIDGET (object)); child != NULL;
       child = gtk_widget_get_next_sibling (child))
    if (!is_known (container, child))
      g_hash_table_add (strays, g_object_ref (child));
  if (container->knows == is_row && g_hash_table_size (strays) > 0)
    spare_decorations (GTK_LIST_BOX (object), strays);

  g_hash_table_foreach (strays, (GHFunc) G_CALLBACK (gtk_widget_unparent), NULL);
  container->dispose (object);
}

/* A subclass has a copy of each method that it does not override. */
static void
replace_method (GType type, glong offset, Method original, Method replacement)
{
  gpointer klass = g_type_class_peek (type);
  g_autofree GType *children = klass != NULL ? g_type_children (type, NULL) : NULL;

  if (klass == NULL || G_STRUCT_MEMBER (Method, klass, offset) != original)
    return;

  G_STRUCT_MEMBER (Method, klass, offset) = replacement;
  for (GType *child = children; *child != G_TYPE_INVALID; child++)
    replace_method (*child, offset, original, replacement);
}

static gpointer
find_beside (Method method, const char *function)
{
  Dl_info info;
  void *module = dladdr (method, &info) ? dlopen (info.dli_fname, RTLD_LAZY | RTLD_NOLOAD) : NULL;

  return dlsym (module ?: RTLD_DEFAULT, function);
}

#define DISPOSE G_STRUCT_OFFSET (GObjectClass, dispose)
#define FINALIZE G_STRUCT_OFFSET (GObjectClass, finalize)

/* Once, if @type is in use. */
static void
wrap_method (GType type, glong offset, Method *original, Method wrapper)
{
  gpointer klass = *original == NULL ? g_type_class_peek (type) : NULL;

  if (klass != NULL)
    {
      *original = G_STRUCT_MEMBER (Method, klass, offset);
      replace_method (type, offset, *original, wrapper);
    }
}

static void
guard_container (Container *container)
{
  GType type = g_type_from_name (container->name);
  GObjectClass *klass = type != G_TYPE_INVALID ? g_type_class_peek (type) : NULL;

  if (klass != NULL && container->get_page != NULL)
    container->find_page = find_beside (klass->dispose, container->get_page);
  if (klass != NULL && (container->knows != NULL || container->find_page != NULL))
    {
      container->type = type;
      wrap_method (type, DISPOSE, &container->dispose, dispose_container);
    }
}

void
gc_strays_guard_types (void)
{
  wrap_method (GTK_TYPE_WIDGET, FINALIZE, &widget_finalize, finalize_widget);
  wrap_method (GTK_TYPE_WIDGET, DISPOSE, &widget_dispose, dispose_widget);
  for (gsize i = 0; i < G_N_ELEMENTS (containers); i++)
    if (containers[i].type == G_TYPE_INVALID)
      guard_container (&containers[i]);
}
