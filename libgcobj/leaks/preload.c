/* What every process below gcobj-leaks has loaded. It needs only the C library, has no constructor,
 * and does nothing until GTK registers a type: then it loads the observer from its own folder.
 *
 * GTK's calls to GObject cross from one library to another, so they can be taken over even where
 * both are linked with -Bsymbolic-functions. */
#include <dlfcn.h>
#include <glib-object.h>
#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "leaks/protocol.h"

static void (*observe_widgets) (gpointer klass);
static GClassInitFunc widget_class_init;

/* RTLD_NEXT does not see a library that an interpreter has loaded for one of its modules. */
static gpointer
find_original (const char *name)
{
  gpointer gobject = dlopen ("libgobject-2.0.so.0", RTLD_LAZY | RTLD_NOLOAD);

  return dlsym (gobject != NULL ? gobject : RTLD_NEXT, name);
}

static void
load_observer (void)
{
  static int is_loaded;
  const char *folder = getenv (GC_LEAKS_FOLDER_VARIABLE);
  char path[PATH_MAX + sizeof GC_LEAKS_OBSERVER];
  void (*start) (const char *folder);
  gpointer observer;
  Dl_info self;

  if (__atomic_exchange_n (&is_loaded, 1, __ATOMIC_SEQ_CST) || folder == NULL ||
      dladdr (&is_loaded, &self) == 0 || realpath (self.dli_fname, path) == NULL)
    return;

  memcpy (strrchr (path, '/') + 1, GC_LEAKS_OBSERVER, sizeof GC_LEAKS_OBSERVER);
  observer = dlopen (path, RTLD_NOW);
  start = observer != NULL ? dlsym (observer, "gc_observer_start") : NULL;
  if (start == NULL)
    {
      (void) fprintf (stderr, "gcobj-leaks: %s\n", dlerror ());
      return;
    }
  observe_widgets = dlsym (observer, "gc_observer_add_widgets");
  start (folder);
}

static void
init_widget_class (gpointer klass, gpointer data)
{
  widget_class_init (klass, data);
  observe_widgets (klass);
}

GC_LEAKS_EXPORT GType
g_type_register_static (GType parent, const char *name, const GTypeInfo *info, GTypeFlags flags)
{
  static __typeof__ (g_type_register_static) *cached;
  __typeof__ (cached) original = __atomic_load_n (&cached, __ATOMIC_RELAXED);
  GTypeInfo changed;

  if (original == NULL)
    __atomic_store_n (&cached, original = find_original (__func__), __ATOMIC_RELAXED);
  if (name == NULL || strcmp (name, "GtkWidget") != 0)
    return original (parent, name, info, flags);

  load_observer ();
  changed = *info;
  widget_class_init = info->class_init;
  if (observe_widgets != NULL)
    changed.class_init = init_widget_class;
  return original (parent, name, &changed, flags);
}

/* An application makes its models before its first widget. */
GC_LEAKS_EXPORT GType
g_type_register_static_simple (GType parent,
                               const char *name,
                               guint class_size,
                               GClassInitFunc class_init,
                               guint instance_size,
                               GInstanceInitFunc instance_init,
                               GTypeFlags flags)
{
  static __typeof__ (g_type_register_static_simple) *cached;
  __typeof__ (cached) original = __atomic_load_n (&cached, __ATOMIC_RELAXED);

  if (original == NULL)
    __atomic_store_n (&cached, original = find_original (__func__), __ATOMIC_RELAXED);
  if (name != NULL && strcmp (name, "GtkApplication") == 0)
    load_observer ();
  return original (parent, name, class_size, class_init, instance_size, instance_init, flags);
}

/* A program built with AddressSanitizer would refuse to start behind another preloaded library. */
GC_LEAKS_EXPORT const char *
__asan_default_options (void); /* NOLINT(bugprone-reserved-identifier) */

const char *
__asan_default_options (void) /* NOLINT(bugprone-reserved-identifier) */
{
  return "verify_asan_link_order=0";
}
