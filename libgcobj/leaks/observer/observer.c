#include "leaks/observer/observer.h"

#include <dlfcn.h>
#include <gio/gio.h>
#include <pthread.h>

#include "leaks/observer/calls.h"
#include "leaks/observer/imports.h"
#include "leaks/observer/notes.h"
#include "leaks/observer/occasions.h"
#include "leaks/observer/python.h"
#include "leaks/observer/sites.h"

/* Enough to get past the constructors of a class and its ancestors. */
#define CONSTRUCTION_CALLERS 4

/* The start of GTK 4's GtkWidgetClass, which is public. */
typedef struct
{
  GInitiallyUnownedClass parent_class;
  GCallback show, hide, map, unmap, realize, unrealize;
  void (*root) (GObject *widget);
  void (*unroot) (GObject *widget);
} Gtk4WidgetClass;

static GcObservations observed;
static Gtk4WidgetClass original;
static pthread_t gtk_thread;
static gboolean is_reporting; /* the widgets that are made meanwhile are the tracers' probes */
static gboolean has_closed_widgets;

static void
history_free (gpointer data)
{
  GcHistory *history = data;

  g_clear_pointer (&history->refs, g_array_unref);
  g_free (history);
}

static gpointer
on_new (GObject *object)
{
  GcHistory *history;

  if (is_reporting ||
      !(G_TYPE_CHECK_INSTANCE_TYPE (object, observed.gtk.widget) || G_IS_TASK (object)))
    return NULL;

  gc_imports_update ();
  history = g_new0 (GcHistory, 1);
  history->is_programs = TRUE;
  /* A task is made under GIO's locks, where nobody may wait for the GIL. */
  if (!G_IS_TASK (object) || !gc_python_is_found ())
    history->made_at = gc_site_here (CONSTRUCTION_CALLERS);
  return history;
}

/* A widget whose constructed() does not chain up is first seen here. */
static GcHistory *
get_history (GObject *widget)
{
  static GcHistory ignored;
  GcTracked *tracked;

  if (is_reporting || !pthread_equal (pthread_self (), gtk_thread))
    return &ignored;

  gc_instances_lock (observed.instances);
  tracked = gc_instances_lookup (observed.instances, widget);
  gc_instances_unlock (observed.instances);
  if (tracked == NULL)
    tracked = gc_instances_add (observed.instances, widget);
  return tracked->data ?: &ignored;
}

static gboolean
is_window (GObject *widget)
{
  if (observed.gtk.window == G_TYPE_INVALID)
    observed.gtk.window = g_type_from_name ("GtkWindow");
  return G_TYPE_CHECK_INSTANCE_TYPE (widget, observed.gtk.window) &&
         (observed.gtk.get_window_type == NULL || observed.gtk.get_window_type (widget) == 0);
}

static void
on_root (GObject *widget)
{
  get_history (widget)->was_in_window = TRUE;
  if (!is_reporting)
    gc_occasions_go_on ();
  original.root (widget);
}

static void
on_unroot (GObject *widget)
{
  has_closed_widgets = TRUE;
  original.unroot (widget);
}

/* GTK 3 passes the window that the widget has left, or NULL if it has entered one. */
static gboolean
on_hierarchy_changed (GSignalInvocationHint *hint, guint n, const GValue *values, gpointer unused)
{
  if (is_reporting)
    return TRUE;
  if (g_value_get_object (&values[1]) != NULL)
    has_closed_widgets = TRUE;
  else
    {
      get_history (g_value_get_object (&values[0]))->was_in_window = TRUE;
      gc_occasions_go_on ();
    }
  return TRUE;
}

static gboolean
on_map (GSignalInvocationHint *hint, guint n_values, const GValue *values, gpointer unused)
{
  GObject *widget = g_value_get_object (values);

  if (!is_reporting && is_window (widget))
    {
      get_history (widget)->was_shown = TRUE;
      gc_occasions_go_on ();
      gc_occasions_catch_signals ();
    }
  return TRUE;
}

static gboolean
on_unmap (GSignalInvocationHint *hint, guint n_values, const GValue *values, gpointer unused)
{
  GObject *widget = g_value_get_object (values);
  g_autoptr (GList) windows = NULL;

  if (is_reporting || !is_window (widget))
    return TRUE;

  has_closed_widgets = TRUE;
  windows = observed.gtk.list_toplevels ();
  for (const GList *l = windows; l != NULL; l = l->next)
    if (l->data != widget && is_window (l->data) && observed.gtk.get_visible (l->data))
      return TRUE;
  gc_occasions_close_last (widget, get_history (widget)->made_at);
  return TRUE;
}

gboolean
gc_observer_has_closed_widgets (void)
{
  return has_closed_widgets;
}

static void
start (void)
{
  if (observed.instances != NULL)
    return;
  gtk_thread = pthread_self ();
  gc_python_find ();
  observed.instances = gc_instances_track (G_TYPE_OBJECT, on_new, history_free);
  observed.find_note = gc_notes_find;
  observed.list_keys = gc_notes_list_keys;
  gc_notes_init (observed.instances);
  gc_calls_observe (&observed);
}

void
gc_observer_start (const char *folder)
{
  start ();
  gc_occasions_start (folder);
}

/* The library that has GtkWidget's own functions is the GTK that is in use. */
void
gc_observer_add_widgets (gpointer klass)
{
  GcGtk *gtk = &observed.gtk;
  GType type = G_TYPE_FROM_CLASS (klass);
  guint (*get_version) (void) = NULL;
  Dl_info library;

  if (dladdr (G_OBJECT_CLASS (klass)->set_property, &library) != 0)
    get_version = gc_modules_lookup (library.dli_fname, "gtk_get_major_version");
  if (get_version == NULL || gtk->widget != G_TYPE_INVALID)
    return;

  gtk->version = get_version ();
  gtk->widget = type;
  gtk->get_parent = gc_modules_lookup (library.dli_fname, "gtk_widget_get_parent");
  gtk->get_visible = gc_modules_lookup (library.dli_fname, "gtk_widget_get_visible");
  gtk->list_toplevels = gc_modules_lookup (library.dli_fname, "gtk_window_list_toplevels");
  gtk->get_window_type = gc_modules_lookup (library.dli_fname, "gtk_window_get_window_type");
  gtk->main = gc_modules_lookup (library.dli_fname, "gtk_main");

  if (gtk->version == 3)
    g_signal_add_emission_hook (g_signal_lookup ("hierarchy-changed", type), 0,
                                on_hierarchy_changed, NULL, NULL);
  else
    {
      gc_class_replace (klass, offsetof (Gtk4WidgetClass, root), on_root, &original.root);
      gc_class_replace (klass, offsetof (Gtk4WidgetClass, unroot), on_unroot, &original.unroot);
    }
  g_signal_add_emission_hook (g_signal_lookup ("map", type), 0, on_map, NULL, NULL);
  g_signal_add_emission_hook (g_signal_lookup ("unmap", type), 0, on_unmap, NULL, NULL);
}

static gpointer
load_finder (void)
{
  g_autofree char *folder = NULL;
  g_autofree char *path = NULL;
  gpointer finder;
  Dl_info self;

  dladdr (&observed, &self);
  folder = g_path_get_dirname (self.dli_fname);
  path = g_build_filename (folder, GC_LEAKS_FINDER, NULL);
  finder = dlopen (path, RTLD_LAZY);
  if (finder == NULL)
    g_printerr ("gcobj-leaks: %s\n", dlerror ());
  return finder != NULL ? dlsym (finder, "gc_finder_report") : NULL;
}

GVariant *
gc_observer_report (const char *occasion, guint64 since, GObject *last_window)
{
  __typeof__ (gc_finder_report) *report = is_reporting ? NULL : load_finder ();
  GVariant *result;

  if (report == NULL)
    return NULL;

  observed.occasion = occasion;
  observed.since = since;
  observed.last_window = last_window;
  observed.gtk.window = g_type_from_name ("GtkWindow");
  observed.gtk.menu = g_type_from_name ("GtkMenu");
  observed.is_python = gc_python_is_found ();
  observed.run_python = gc_python_run;
  is_reporting = TRUE;
  result = g_variant_ref_sink (report (&observed));
  is_reporting = FALSE;
  return result;
}

guint64
gc_observer_mark (void)
{
  GType (*get_type) (void) = gc_modules_lookup ("libgtk-4.so.1", "gtk_widget_get_type")
                                 ?: gc_modules_lookup ("libgtk-3.so.0", "gtk_widget_get_type");

  if (get_type == NULL)
    return G_MAXUINT64;
  start ();
  gc_observer_add_widgets (g_type_class_ref (get_type ()));
  return gc_instances_count_made (observed.instances);
}

const char *
gc_observer_check (guint64 mark)
{
  static char *text;
  g_autoptr (GVariant) report = gc_observer_report ("test", mark, NULL);
  guint n_leaked = 1;

  g_clear_pointer (&text, g_free);
  if (report == NULL)
    return "gcobj-leaks could not load its finder";
  g_variant_get (report, GC_LEAKS_REPORT_TYPE, &text, NULL, NULL, &n_leaked);
  return n_leaked > 0 ? text : NULL;
}
