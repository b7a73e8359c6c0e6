#include "inspect/modules.h"

#include <dlfcn.h>
#include <string.h>

static int
add_module (struct dl_phdr_info *info, size_t size, void *modules)
{
  GcModule module = {
    .path = g_intern_string (info->dlpi_name),
    .start = G_MAXSIZE,
    .code_start = G_MAXSIZE,
    .bias = info->dlpi_addr,
  };

  for (guint i = 0; i < info->dlpi_phnum; i++)
    {
      const ElfW (Phdr) *segment = &info->dlpi_phdr[i];
      guintptr start = info->dlpi_addr + segment->p_vaddr, end = start + segment->p_memsz;

      if (segment->p_type == PT_DYNAMIC)
        module.dynamic = (gconstpointer) start;
      if (segment->p_type == PT_GNU_RELRO)
        {
          module.relro_start = start;
          module.relro_end = end;
        }
      if (segment->p_type != PT_LOAD)
        continue;

      module.start = MIN (module.start, start);
      module.end = MAX (module.end, end);
      if (segment->p_flags & PF_X)
        {
          module.code_start = MIN (module.code_start, start);
          module.code_end = MAX (module.code_end, end);
        }
      if (segment->p_flags & PF_W)
        {
          module.data_start = start;
          module.data_end = end;
        }
    }
  module.data_start = MAX (module.data_start, module.relro_end);
  module.data_start = (module.data_start + sizeof (gpointer) - 1) & -sizeof (gpointer);
  g_array_append_val ((GArray *) modules, module);
  return 0;
}

static gboolean
is_beside (const char *path, const GcModule *other)
{
  const char *name = strrchr (path, '/');

  return name != NULL && other != NULL && strrchr (other->path, '/') != NULL &&
         name - path == strrchr (other->path, '/') - other->path &&
         strncmp (path, other->path, name - path) == 0;
}

static GcModuleKind
classify (const char *path, const GcModule *glib, const GcModule *libc)
{
  static const char *const system_parts[] = {
    "/libgcobj-",       "/gcobj-leaks-",   "/_gcobj_native", "/gio/modules/",
    "/gdk-pixbuf-2.0/", "/gstreamer-1.0/", "/gvfs/",         "/dri/",
    "/gconv/",          "/gtk-3.0/",       "/gtk-4.0/",      "/libgtk-",
    "/libgdk-",         "/libadwaita-",    "/ld-linux",      "linux-vdso.so",
  };

  if (strstr (path, "/gi/_gi.") != NULL)
    return GC_MODULE_PYGOBJECT;
  for (gsize i = 0; i < G_N_ELEMENTS (system_parts); i++)
    if (strstr (path, system_parts[i]) != NULL)
      return GC_MODULE_SYSTEM;
  return is_beside (path, glib) || is_beside (path, libc) ? GC_MODULE_SYSTEM : GC_MODULE_PROGRAM;
}

static const GcModule *
find_by_name (const GArray *modules, const char *name)
{
  for (guint i = 0; i < modules->len; i++)
    if (strstr (g_array_index (modules, GcModule, i).path, name) != NULL)
      return &g_array_index (modules, GcModule, i);
  return NULL;
}

static int
compare_modules (gconstpointer a, gconstpointer b)
{
  guintptr first = ((const GcModule *) a)->start, second = ((const GcModule *) b)->start;

  return (first > second) - (first < second);
}

GArray *
gc_modules_list (void)
{
  GArray *modules = g_array_new (FALSE, FALSE, sizeof (GcModule));
  const GcModule *glib, *libc;

  dl_iterate_phdr (add_module, modules);
  g_array_sort (modules, compare_modules);

  glib = find_by_name (modules, "/libglib-2.0.so");
  libc = find_by_name (modules, "/libc.so");
  for (guint i = 0; i < modules->len; i++)
    {
      GcModule *module = &g_array_index (modules, GcModule, i);

      module->kind = classify (module->path, glib, libc);
    }
  return modules;
}

const GcModule *
gc_modules_find (const GArray *modules, gconstpointer address)
{
  guint low = 0, high = modules->len;

  while (low < high)
    {
      guint middle = (low + high) / 2;
      const GcModule *module = &g_array_index (modules, GcModule, middle);

      if ((guintptr) address < module->start)
        high = middle;
      else if ((guintptr) address >= module->end)
        low = middle + 1;
      else
        return module;
    }
  return NULL;
}

const GcModule *
gc_modules_find_code (const GArray *modules, gconstpointer address)
{
  const GcModule *module = gc_modules_find (modules, address);

  return module != NULL && (guintptr) address >= module->code_start &&
                 (guintptr) address < module->code_end
             ? module
             : NULL;
}

static const char *
get_file_name (const char *path)
{
  const char *slash = strrchr (path, '/');

  return slash != NULL ? slash + 1 : path;
}

static int
is_named (struct dl_phdr_info *info, size_t size, void *name)
{
  return g_str_has_prefix (get_file_name (info->dlpi_name), name);
}

/* Even with RTLD_NOLOAD, dlopen() searches the disk for what is not loaded. */
gpointer
gc_modules_open (const char *soname)
{
  return dl_iterate_phdr (is_named, (gpointer) get_file_name (soname))
             ? dlopen (soname, RTLD_LAZY | RTLD_NOLOAD)
             : NULL;
}

const GcModule *
gc_modules_find_by_handle (const GArray *modules, gpointer handle)
{
  struct link_map *map;

  return dlinfo (handle, RTLD_DI_LINKMAP, &map) == 0 ? gc_modules_find (modules, map->l_ld) : NULL;
}

gpointer
gc_modules_lookup (const char *soname, const char *symbol)
{
  gpointer library = gc_modules_open (soname);
  gpointer address = library != NULL ? dlsym (library, symbol) : NULL;

  if (library != NULL)
    dlclose (library);
  return address;
}
