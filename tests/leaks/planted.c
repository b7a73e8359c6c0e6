/* An ordinary program for GTK 3 or 4 with a leak of each kind. See planted.py for the comments. */
#include <gio/gunixinputstream.h>
#include <gtk/gtk.h>
#include <unistd.h>

#define N_EACH 3

#if GTK_MAJOR_VERSION == 3
#define gtk_box_append(box, child) gtk_container_add (GTK_CONTAINER (box), child)
#define gtk_box_remove(box, child) gtk_container_remove (GTK_CONTAINER (box), child)
#define gtk_window_set_child gtk_box_append
#define gtk_window_destroy(window) gtk_widget_destroy (GTK_WIDGET (window))
#define gtk_init() gtk_init (NULL, NULL)
#endif

typedef struct
{
  GObject parent_instance;
  GtkWidget *page;
} Keeper;

typedef GObjectClass KeeperClass;

GType keeper_get_type (void);
G_DEFINE_TYPE (Keeper, keeper, G_TYPE_OBJECT)

static void
keeper_class_init (KeeperClass *klass)
{
}

static void
keeper_init (Keeper *self)
{
}

typedef struct
{
  int number;
  GtkWidget *page;
} Request;

static GListStore *model;
static GPtrArray *history;
static int channel[2];

static void
request_free (gpointer request, GClosure *closure)
{
  g_object_unref (((Request *) request)->page);
  g_free (request);
}

static void
shared_request_free (gpointer request, GClosure *closure)
{
  g_object_unref (((Request *) request)->page);
  g_rc_box_release (request);
}

static gboolean
on_event (gpointer data)
{
  return G_SOURCE_CONTINUE;
}

static void
on_read (GObject *stream, GAsyncResult *result, gpointer page)
{
  g_object_unref (page);
}

static void
release (gpointer page, GClosure *closure)
{
  g_object_unref (page);
}

/* clang-format off */
static gboolean filter_row (GtkListBoxRow *row, gpointer page) { return TRUE; } /* leak: InOwnCallback callback */

static void
plant (const char *kind, GtkWidget *page, GtkWidget *button)
{
  GCallback handler = G_CALLBACK (on_event);

  if (g_str_equal (kind, "Freed"))
    g_signal_connect_object (model, "items-changed", handler, page, 0);
  if (g_str_equal (kind, "OnModel"))
    g_signal_connect_data (model, "items-changed", handler, g_object_ref (page), release, 0); /* leak: OnModel handler */
  if (g_str_equal (kind, "WithoutDestroy"))
    g_signal_connect (gtk_settings_get_default (), "notify::gtk-font-name", handler, g_object_ref (page)); /* leak: WithoutDestroy handler */
  if (g_str_equal (kind, "InCycle"))
    g_signal_connect_data (button, "clicked", handler, g_object_ref (page), release, 0); /* leak: InCycle handler */
  if (g_str_equal (kind, "InTimeout"))
    g_timeout_add_seconds (1000, on_event, g_object_ref (page)); /* leak: InTimeout timeout */
  if (g_str_equal (kind, "InIdle"))
    g_idle_add_full (G_PRIORITY_LOW, on_event, g_object_ref (page), g_object_unref); /* leak: InIdle idle */
  if (g_str_equal (kind, "InQdata"))
    {
      GObject *item = g_object_new (G_TYPE_OBJECT, NULL);

      g_object_set_data_full (item, "the-page", g_object_ref (page), g_object_unref); /* leak: InQdata qdata */
      g_list_store_append (model, item);
      g_object_unref (item);
    }
  if (g_str_equal (kind, "InStruct"))
    {
      Request *request = g_new0 (Request, 1);

      request->page = g_object_ref (page);
      g_signal_connect_data (model, "notify", handler, request, request_free, 0); /* leak: InStruct handler */
    }
  if (g_str_equal (kind, "InSharedStruct"))
    {
      Request *request = g_rc_box_new0 (Request);

      request->page = g_object_ref (page);
      g_signal_connect_data (model, "notify", handler, request, shared_request_free, 0); /* leak: InSharedStruct handler */
    }
  if (g_str_equal (kind, "InPlainData"))
    {
      g_autofree char *key = g_strdup_printf ("page-%p", (gpointer) page);

      g_object_set_data (G_OBJECT (model), key, g_object_ref (page)); /* leak: InPlainData qdata */
    }
  if (g_str_equal (kind, "InOwnCallback"))
    {
      GtkWidget *list = gtk_list_box_new ();

      gtk_box_append (GTK_BOX (page), list);
      gtk_list_box_set_filter_func (GTK_LIST_BOX (list), filter_row, g_object_ref (page), g_object_unref);
    }
  if (g_str_equal (kind, "GotFromModel"))
    {
      g_list_store_insert (model, 0, page);
      g_list_model_get_item (G_LIST_MODEL (model), 0); /* leak: GotFromModel unexplained */
      g_object_set_data (G_OBJECT (model), "newest", page);
      g_list_store_remove (model, 0);
    }
  if (g_str_equal (kind, "InCall"))
    {
      g_autoptr (GInputStream) stream = g_unix_input_stream_new (channel[0], FALSE);

      g_input_stream_read_bytes_async (stream, 1, 0, NULL, on_read, g_object_ref (page)); /* leak: InCall async */
    }
  if (g_str_equal (kind, "InField"))
    {
      g_autoptr (GObject) keeper = g_object_new (keeper_get_type (), NULL);

      ((Keeper *) keeper)->page = g_object_ref (page); /* leak: InField container */
      g_list_store_append (model, keeper);
    }
  if (g_str_equal (kind, "InVariable"))
    g_ptr_array_add (history, g_object_ref (page)); /* leak: InVariable variable */
  if (g_str_equal (kind, "Forgotten"))
    {
      g_object_ref (page); /* leak: Forgotten unexplained */
      g_signal_connect (model, "notify", handler, button);
      g_object_unref (g_object_ref (page));
      g_signal_connect (model, "notify", handler, page);
    }
}
/* clang-format on */

static void
browse (GtkWidget *box, const char *kind)
{
  GType type = g_type_register_static_simple (GTK_TYPE_BOX, kind, sizeof (GtkBoxClass), NULL,
                                              sizeof (GtkBox), NULL, 0);

  for (int i = 0; i < N_EACH; i++)
    {
      GtkWidget *page = g_object_new (type, NULL); /* made: page */
      GtkWidget *button = gtk_button_new ();

      gtk_box_append (GTK_BOX (page), button);
      gtk_box_append (GTK_BOX (box), page);
      plant (kind, page, button);
      gtk_box_remove (GTK_BOX (box), page);
    }
}

int
main (void)
{
  static const char *const kinds[] = {
    "Freed",          "OnModel",     "WithoutDestroy", "InCycle",     "InTimeout",  "InIdle",
    "InQdata",        "InStruct",    "InCall",         "InField",     "InVariable", "Forgotten",
    "InSharedStruct", "InPlainData", "InOwnCallback",  "GotFromModel"
  };
  GtkWidget *window, *box;

  gtk_init ();
  model = g_list_store_new (G_TYPE_OBJECT);
  history = g_ptr_array_new ();
  if (pipe (channel) != 0)
    return 1;

  window = g_object_new (GTK_TYPE_WINDOW, NULL);
  box = gtk_box_new (GTK_ORIENTATION_VERTICAL, 0);
  gtk_window_set_child (GTK_WINDOW (window), box);
  gtk_window_present (GTK_WINDOW (window));
  for (gsize i = 0; i < G_N_ELEMENTS (kinds); i++)
    browse (box, kinds[i]);

  /* After this no report would find what the model held. */
  gtk_window_destroy (GTK_WINDOW (window));
  g_object_unref (model);
  return 0;
}
