#include "tracers/gtk3/children.h"

typedef struct _Family Family;

/* A widget's qdata, so that it leaves the lists when it is finalized whatever signals are missed.
 */
struct _Family
{
  GList link; /* among the parent's children; its data is the widget */
  Family *parent;
  GQueue children;
  GSList *strays; /* owned */
  gboolean releases_strays;
};

static GQuark family_quark;
static GThread *gtk_thread;
static gboolean has_other_thread;

/* Any thread may drop the last reference to a widget. */
static GRecMutex mutex;

static void
leave_parent (Family *family)
{
  if (family->parent != NULL)
    g_queue_unlink (&family->parent->children, &family->link);
  family->parent = NULL;
}

static void
free_family (gpointer data)
{
  Family *family = data;

  g_rec_mutex_lock (&mutex);
  leave_parent (family);
  while (family->children.head != NULL)
    leave_parent ((Family *) family->children.head);
  g_rec_mutex_unlock (&mutex);

  g_slist_free_full (family->strays, g_object_unref);
  g_free (family);
}

static Family *
peek_family (GtkWidget *widget)
{
  return g_object_get_qdata ((GObject *) widget, family_quark);
}

static Family *
ensure_family (GtkWidget *widget)
{
  Family *family = peek_family (widget);

  if (family == NULL)
    {
      family = g_new0 (Family, 1);
      family->link.data = widget;
      g_object_set_qdata_full ((GObject *) widget, family_quark, family, free_family);
    }
  return family;
}

static void
note_parent (GtkWidget *widget)
{
  G_GNUC_UNUSED g_autoptr (GRecMutexLocker) locker = g_rec_mutex_locker_new (&mutex);
  GtkWidget *parent = gtk_widget_get_parent (widget);
  Family *family = ensure_family (widget);

  leave_parent (family);

  /* A menu takes its reference back from the window that it makes for itself. */
  if (parent != NULL && !GTK_IS_MENU (widget))
    {
      family->parent = ensure_family (parent);
      g_queue_push_tail_link (&family->parent->children, &family->link);
    }
}

/* The parent has its reference before this signal, and drops it afterwards. */
static gboolean
on_parent_set (GSignalInvocationHint *hint, guint n_values, const GValue *values, gpointer data)
{
  GtkWidget *widget = g_value_get_object (&values[0]);

  /* A thread that only takes children off may be dropping garbage, as Python's collector does. */
  if (g_thread_self () != gtk_thread && gtk_widget_get_parent (widget) != NULL &&
      !g_atomic_int_exchange (&has_other_thread, TRUE))
    g_debug ("Another thread has given a %s a parent, so GTK's objects are traced no more",
             G_OBJECT_TYPE_NAME (widget));
  note_parent (widget);
  return TRUE;
}

static void
note_tree (GtkWidget *widget, gpointer unused)
{
  note_parent (widget);
  if (GTK_IS_CONTAINER (widget))
    gtk_container_forall (GTK_CONTAINER (widget), note_tree, NULL);
}

void
gc_children_init (void)
{
  GTypeClass *klass = g_type_class_ref (GTK_TYPE_WIDGET);
  g_autoptr (GList) windows = gtk_window_list_toplevels ();

  gtk_thread = g_thread_self ();
  family_quark = g_quark_from_static_string ("gcobj-family");
  g_signal_add_emission_hook (g_signal_lookup ("parent-set", GTK_TYPE_WIDGET), 0, on_parent_set,
                              klass, g_type_class_unref);
  for (GList *l = windows; l != NULL; l = l->next)
    note_tree (l->data, NULL);
}

gboolean
gc_children_are_on_one_thread (void)
{
  return !g_atomic_int_get (&has_other_thread);
}

void
gc_children_foreach (GtkWidget *widget, GcPointerFunc func, gpointer user_data)
{
  G_GNUC_UNUSED g_autoptr (GRecMutexLocker) locker = g_rec_mutex_locker_new (&mutex);
  const Family *family = peek_family (widget);

  if (family == NULL)
    return;

  for (GList *l = family->children.head; l != NULL; l = l->next)
    if (gtk_widget_get_parent (l->data) == widget)
      func (l->data, user_data);
  for (GSList *l = family->strays; l != NULL; l = l->next)
    func (l->data, user_data);
}

static void
add_if_parented (gpointer child, gpointer list)
{
  if (gtk_widget_get_parent (child) != NULL)
    *(GSList **) list = g_slist_prepend (*(GSList **) list, g_object_ref (child));
}

/* They live until @object is finalized, since its class may yet mean to unparent them itself. */
static void
on_disposed (gpointer data, GObject *object)
{
  Family *family = data;
  GSList *strays = NULL;

  gc_children_foreach ((GtkWidget *) object, add_if_parented, &strays);
  for (GSList *l = strays; l != NULL; l = l->next)
    gtk_widget_unparent (l->data);
  family->strays = g_slist_concat (strays, family->strays);
}

void
gc_children_release_strays (GtkWidget *widget)
{
  Family *family = peek_family (widget);

  if (family == NULL || family->children.length == 0 || family->releases_strays)
    return;

  family->releases_strays = TRUE;
  g_object_weak_ref ((GObject *) widget, on_disposed, family);
}
