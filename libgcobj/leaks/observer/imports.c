#include "leaks/observer/imports.h"

#include <dlfcn.h>
#include <string.h>
#include <sys/mman.h>
#include <unistd.h>

#if GLIB_SIZEOF_VOID_P == 8
#define SYMBOL_OF(info) ELF64_R_SYM (info)
#else
#define SYMBOL_OF(info) ELF32_R_SYM (info)
#endif

static GHashTable *imports_by_name;
static guint64 n_loads;
static int has_bindings;

/* Other threads may still be reading an older list, so each is kept. */
static GArray *modules;
static GSList *older_modules;

/* 0 if it has none. glibc relocates most addresses in place, and other loaders do not. */
static guintptr
get_entry (const GcModule *module, gint64 tag, gboolean is_address)
{
  for (const ElfW (Dyn) *entry = module->dynamic; entry != NULL && entry->d_tag != DT_NULL; entry++)
    if (entry->d_tag == tag)
      return entry->d_un.d_val +
             (is_address && entry->d_un.d_val < module->start ? module->bias : 0);
  return 0;
}

/* By the module's own handle, since a library may be in no other scope. */
static gpointer
resolve (gpointer handle, const char *name)
{
  gpointer function = dlsym (handle, name);

  /* An executable at a fixed address gives its own stub, which would call the replacement. */
  return gc_imports_is_program (function) ? dlsym (RTLD_NEXT, name) : function;
}

static void
write_slot (const GcModule *module, gpointer *slot, gpointer value)
{
  guintptr page = sysconf (_SC_PAGESIZE);
  gpointer start = (gpointer) ((guintptr) slot & -page);
  gboolean is_protected =
      (guintptr) slot >= module->relro_start && (guintptr) slot < (module->relro_end & -page);

  if (is_protected && mprotect (start, page, PROT_READ | PROT_WRITE) != 0)
    return;
  g_atomic_pointer_set (slot, value);
  if (is_protected)
    mprotect (start, page, PROT_READ);
}

/* A slot for calls may not be bound yet. Any other must hold the function itself. */
static void
replace_in_table (
    const GcModule *module, gpointer handle, gint64 tag, gint64 size_tag, gsize stride)
{
  const ElfW (Sym) *symbols = (gconstpointer) get_entry (module, DT_SYMTAB, TRUE);
  const char *names = (const char *) get_entry (module, DT_STRTAB, TRUE);
  const char *table = (const char *) get_entry (module, tag, TRUE);
  gsize size = table != NULL && symbols != NULL ? get_entry (module, size_tag, FALSE) : 0;

  for (gsize offset = 0; offset < size; offset += stride)
    {
      const ElfW (Rel) *relocation = (gconstpointer) (table + offset);
      const ElfW (Sym) *symbol = &symbols[SYMBOL_OF (relocation->r_info)];
      gpointer *slot = (gpointer *) (module->bias + relocation->r_offset);
      const GcImport *import = symbol != symbols && symbol->st_shndx == SHN_UNDEF
                                   ? g_hash_table_lookup (imports_by_name, names + symbol->st_name)
                                   : NULL;
      gpointer *original = import != NULL ? import->original : NULL;

      if (module->kind == GC_MODULE_PROGRAM &&
          g_str_has_prefix (names + symbol->st_name, "_Unwind_"))
        g_atomic_int_set (&has_bindings, TRUE);
      if (import == NULL || (import->in != module->kind && import->in != GC_MODULE_SYSTEM))
        continue;
      if (*original == NULL)
        *original = resolve (handle, import->name);
      if (*original != NULL && (tag == DT_JMPREL || *slot == *original))
        write_slot (module, slot, import->replacement);
    }
}

/* A module is listed while another thread is still relocating it. Opening it waits for that, and
 * keeps it from being unloaded. */
static void
replace_in_module (const GcModule *module)
{
  gpointer handle = dlopen (module->path[0] != '\0' ? module->path : NULL, RTLD_LAZY | RTLD_NOLOAD);
  struct link_map *map;

  if (handle == NULL)
    return;
  if (dlinfo (handle, RTLD_DI_LINKMAP, &map) == 0 && map->l_ld == module->dynamic)
    {
      gboolean has_addends = get_entry (module, DT_PLTREL, FALSE) == DT_RELA;

      replace_in_table (module, handle, DT_JMPREL, DT_PLTRELSZ,
                        has_addends ? sizeof (ElfW (Rela)) : sizeof (ElfW (Rel)));
      replace_in_table (module, handle, DT_RELA, DT_RELASZ, sizeof (ElfW (Rela)));
      replace_in_table (module, handle, DT_REL, DT_RELSZ, sizeof (ElfW (Rel)));
    }
  dlclose (handle);
}

static int
count_loads (struct dl_phdr_info *info, size_t size, void *count)
{
  *(guint64 *) count = info->dlpi_adds;
  return 1;
}

void
gc_imports_update (void)
{
  GArray *previous = modules;
  guint64 count = 0;

  dl_iterate_phdr (count_loads, &count);
  if (count == n_loads)
    return;
  n_loads = count;
  older_modules = g_slist_prepend (older_modules, previous);
  g_atomic_pointer_set (&modules, gc_modules_list ());

  for (guint i = 0; i < modules->len; i++)
    {
      const GcModule *module = &g_array_index (modules, GcModule, i);
      const GcModule *known =
          previous != NULL ? gc_modules_find (previous, (gpointer) module->start) : NULL;

      if (module->kind != GC_MODULE_SYSTEM && (known == NULL || known->path != module->path))
        replace_in_module (module);
    }
}

void
gc_imports_replace (const GcImport *imports)
{
  imports_by_name = g_hash_table_new (g_str_hash, g_str_equal);
  for (; imports->name != NULL; imports++)
    g_hash_table_insert (imports_by_name, (gpointer) imports->name, (gpointer) imports);
  gc_imports_update ();
}

gboolean
gc_imports_has_bindings (void)
{
  return g_atomic_int_get (&has_bindings);
}

gboolean
gc_imports_is_program (gconstpointer address)
{
  const GcModule *module = gc_modules_find (g_atomic_pointer_get (&modules), address);

  return module != NULL && module->kind == GC_MODULE_PROGRAM;
}
