#include "probe/library.h"

#include <dlfcn.h>
#include <pthread.h>

#include "inspect/modules.h"

static GcLibrary *libraries;
static const GcToolkit *toolkit;
static pthread_t toolkit_thread;
static gboolean loop_is_elsewhere;

void
gc_library_register (GcLibrary *library)
{
  do
    library->next = g_atomic_pointer_get (&libraries);
  while (!g_atomic_pointer_compare_and_exchange (&libraries, library->next, library));
}

GcLibrary *
gc_library_get_first (void)
{
  return g_atomic_pointer_get (&libraries);
}

void
gc_library_set_toolkit (const GcToolkit *new_toolkit)
{
  toolkit_thread = pthread_self ();
  g_atomic_pointer_set (&toolkit, new_toolkit);
}

/* A program may call init() on one thread, and then run the toolkit's loop on another. */
void
gc_library_locate_loop (void)
{
  if (g_atomic_pointer_get (&toolkit) == NULL || !pthread_equal (pthread_self (), toolkit_thread))
    return;

  loop_is_elsewhere = !g_main_context_acquire (NULL);
  if (!loop_is_elsewhere)
    g_main_context_release (NULL);
}

/* With the heap attached to another thread, the toolkit's objects change during a pause. */
const GcToolkit *
gc_library_get_toolkit (void)
{
  const GcToolkit *found = g_atomic_pointer_get (&toolkit);

  return found != NULL && pthread_equal (pthread_self (), toolkit_thread) && !loop_is_elsewhere
             ? found
             : NULL;
}

gboolean
gc_toolkit_is_widget (GType type)
{
  return gc_library_get_toolkit () != NULL && g_type_is_a (type, toolkit->get_widget_type ());
}

gboolean
gc_toolkit_is_inside (gpointer object, gpointer top)
{
  if (!gc_toolkit_is_widget (G_OBJECT_TYPE (object)))
    return FALSE;

  do
    object = toolkit->get_parent (object);
  while (object != NULL && object != top);
  return object != NULL;
}

static void
find_code (GcLibrary *library)
{
  g_autoptr (GArray) modules = gc_modules_list ();
  const GcModule *module = gc_modules_find_by_handle (modules, library->handle);

  if (module != NULL)
    {
      library->start = module->code_start;
      library->end = module->code_end;
    }
}

/* By its name, since the address of one of its functions may be a stub in the program. */
gboolean
gc_library_locate (GcLibrary *library)
{
  if (library->handle == NULL && (library->handle = gc_modules_open (library->soname)) != NULL)
    find_code (library);
  return library->handle != NULL;
}

gpointer
gc_library_find (GcLibrary *library, const char *function)
{
  return dlsym (gc_library_locate (library) ? library->handle : RTLD_DEFAULT, function);
}

guint
gc_library_get_version (GcLibrary *library)
{
  guint (*get_version) (void) = NULL;

  if (library->version_function != NULL)
    get_version = gc_library_find (library, library->version_function);
  return get_version != NULL ? get_version () : 0;
}

/* GtkIMContext has gtk_im_context_get_type(), and GListStore g_list_store_get_type(). */
static char *
name_type_function (const char *type)
{
  GString *name = g_string_new (NULL);

  for (const char *c = type; *c != '\0'; c++)
    {
      if (c != type && g_ascii_isupper (*c) && (!g_ascii_isupper (c[-1]) || g_ascii_islower (c[1])))
        g_string_append_c (name, '_');
      g_string_append_c (name, g_ascii_tolower (*c));
    }
  return g_string_free (g_string_append (name, "_get_type"), FALSE);
}

GType
gc_library_find_type (const char *name)
{
  GType type = g_type_from_name (name);
  g_autofree char *function = type == G_TYPE_INVALID ? name_type_function (name) : NULL;

  for (GcLibrary *each = gc_library_get_first (); each != NULL && type == G_TYPE_INVALID;
       each = each->next)
    {
      GType (*get_type) (void) = gc_library_locate (each) ? gc_library_find (each, function) : NULL;

      if (get_type != NULL)
        type = get_type ();
    }
  return type;
}
