#include "toolkits/gtk4/strays.h"

#include "groups/bridge.h"
#include "tracers/adwaita/adwaita.h"

typedef void (*Method) (GObject *object);

/* A container whose dispose removes its first child until there is none. */
typedef struct
{
  GType type;
  Method dispose;

  /* One of these tells whether it knows a child. */
  gpointer (*get_page) (gpointer container, GtkWidget *child);
  gboolean (*knows) (GtkWidget *child);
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

static GSList *containers; /* those that are in use */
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

static const Container *
find_container (GType type)
{
  for (GSList *link = containers; link != NULL; link = link->next)
    if (g_type_is_a (type, ((Container *) link->data)->type))
      return link->data;
  return NULL;
}

static gboolean
is_known (const Container *container, GtkWidget *child)
{
  return container->knows != NULL
             ? container->knows (child)
             : container->get_page (gtk_widget_get_parent (child), child) != NULL;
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
  const Container *container = find_container (G_OBJECT_TYPE (object));
  g_autoptr (GHashTable) strays = g_hash_table_new_full (NULL, NULL, g_object_unref, NULL);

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

static void
wrap_method (GType type, glong offset, Method *original, Method wrapper)
{
  *original = G_STRUCT_MEMBER (Method, g_type_class_peek (type), offset);
  replace_method (type, offset, *original, wrapper);
}

#define DISPOSE G_STRUCT_OFFSET (GObjectClass, dispose)
#define FINALIZE G_STRUCT_OFFSET (GObjectClass, finalize)

/* Once, if the type of that name is in use. @get_page is a function of @library. */
static void
guard (const char *name, gboolean (*knows) (GtkWidget *), GcLibrary *library, const char *get_page)
{
  Container container = { g_type_from_name (name), .knows = knows };

  if (container.type == G_TYPE_INVALID || g_type_class_peek (container.type) == NULL ||
      find_container (container.type) != NULL)
    return;

  container.get_page = get_page != NULL ? gc_library_find (library, get_page) : NULL;
  if (container.knows == NULL && container.get_page == NULL)
    return;

  containers = g_slist_prepend (containers, g_memdup2 (&container, sizeof container));
  wrap_method (container.type, DISPOSE, &((Container *) containers->data)->dispose,
               dispose_container);
}

static gboolean
guard_containers (gint64 deadline, gboolean is_inspection)
{
  if (is_inspection || gc_library_get_toolkit () == NULL)
    return TRUE;

  guard ("GtkListBox", is_row, NULL, NULL);
  guard ("GtkTextView", is_in_text, NULL, NULL);
  guard ("GtkStack", NULL, &gc_gtk4_library, "gtk_stack_get_page");
  for (const GcAdwaitaStack *stack = gc_adwaita_stacks; stack->type != NULL; stack++)
    guard (stack->type, NULL, &gc_adwaita_library, stack->get_page);
  return TRUE;
}

void
gc_strays_init (void)
{
  static const GcBridge bridge = { .probe = guard_containers };

  /* At once: a stray of a widget that dies before the first survey would have it read freed memory.
   */
  g_type_class_ref (GTK_TYPE_WIDGET);
  wrap_method (GTK_TYPE_WIDGET, FINALIZE, &widget_finalize, finalize_widget);
  wrap_method (GTK_TYPE_WIDGET, DISPOSE, &widget_dispose, dispose_widget);
  gc_register_bridge (&bridge);
}
