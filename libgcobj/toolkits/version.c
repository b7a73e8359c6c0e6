#include "toolkits/version.h"

#include <dlfcn.h>
#include <gtk/gtk.h>

static const struct
{
  int major;
  const char *soname;
  const char *package;
  const char *init;
} toolkits[] = {
  { 3, "libgtk-3.so.0", "gcobj-gtk3-1", "gc_gtk3_init()" },
  { 4, "libgtk-4.so.1", "gcobj-gtk4-1", "gc_gtk_init()" },
};

/* This library brings in its own GTK, so it is the program that has loaded the other. */
gboolean
gc_toolkit_check_version (void)
{
  guint own = toolkits[0].major == GTK_MAJOR_VERSION ? 0 : 1, other = 1 - own;
  void *handle = dlopen (toolkits[other].soname, RTLD_LAZY | RTLD_NOLOAD);

  if (handle == NULL)
    return TRUE;

  dlclose (handle);
  g_critical ("%s is for GTK %d, but this program uses GTK %d. Link %s and call %s instead.",
              toolkits[own].init, toolkits[own].major, toolkits[other].major,
              toolkits[other].package, toolkits[other].init);
  return FALSE;
}
