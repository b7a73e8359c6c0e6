#include "leaks/finder/symbols.h"

#include <dlfcn.h>
#include <link.h>
#include <unistd.h>

#ifdef HAVE_LIBDW
#include <dwarf.h>
#include <elfutils/libdwfl.h>
#endif

#define MAX_NAME 256

struct _GcSymbols
{
  GHashTable *names; /* by address */
  gpointer session;  /* libdw's, made when it is first needed */
};

GcSymbols *
gc_symbols_new (void)
{
  GcSymbols *symbols = g_new0 (GcSymbols, 1);

  symbols->names = g_hash_table_new (NULL, NULL);
  return symbols;
}

#ifdef HAVE_LIBDW

/* By build id alone: libdw's usual search would also ask servers on the network. */
static Dwfl_Module *
find_module (GcSymbols *symbols, guintptr address)
{
  static const Dwfl_Callbacks callbacks = {
    .find_elf = dwfl_linux_proc_find_elf,
    .find_debuginfo = dwfl_build_id_find_debuginfo,
  };

  if (symbols->session == NULL)
    {
      symbols->session = dwfl_begin (&callbacks);
      dwfl_linux_proc_report (symbols->session, getpid ());
      dwfl_report_end (symbols->session, NULL, NULL);
    }
  return dwfl_addrmodule (symbols->session, address);
}

/* Clang writes no table of addresses, and libdw before 0.191 needs one. */
static Dwarf_Die *
find_unit (Dwfl_Module *module, guintptr address, Dwarf_Addr *bias)
{
  Dwarf_Die *unit = dwfl_module_addrdie (module, address, bias);

  if (unit != NULL && dwarf_haspc (unit, address - *bias) > 0)
    return unit;
  for (unit = NULL; (unit = dwfl_module_nextcu (module, unit, bias)) != NULL;)
    if (dwarf_haspc (unit, address - *bias) > 0)
      break;
  return unit;
}

static const char *
intern_path (Dwarf_Die *unit, const char *file)
{
  Dwarf_Attribute attribute;
  const char *folder = dwarf_formstring (dwarf_attr (unit, DW_AT_comp_dir, &attribute));
  g_autofree char *path = NULL;

  if (file != NULL && folder != NULL && g_path_is_absolute (folder))
    path = g_canonicalize_filename (file, folder);
  return g_intern_string (path ?: file);
}

static Dwarf_Word
get_number (Dwarf_Die *entry, guint name)
{
  Dwarf_Attribute attribute;
  Dwarf_Word number = 0;

  dwarf_formudata (dwarf_attr (entry, name, &attribute), &number);
  return number;
}

/* Adds the scopes around @address, the outermost first. dwarf_getscopes() does not look into
 * namespaces, where all of Rust's functions are. */
static gboolean
find_scopes (Dwarf_Die *parent, Dwarf_Addr address, GArray *scopes)
{
  Dwarf_Die child;

  for (int status = dwarf_child (parent, &child); status == 0;
       status = dwarf_siblingof (&child, &child))
    {
      int tag = dwarf_tag (&child);

      if (dwarf_haspc (&child, address) > 0)
        {
          if (tag == DW_TAG_subprogram || tag == DW_TAG_inlined_subroutine)
            g_array_append_val (scopes, child);
          find_scopes (&child, address, scopes);
          return TRUE;
        }
      if ((tag == DW_TAG_namespace || tag == DW_TAG_structure_type) &&
          find_scopes (&child, address, scopes))
        return TRUE;
    }
  return FALSE;
}

static gboolean
locate_in_debug_information (GcSymbols *symbols, guintptr address, GcPlace place, GArray *places)
{
  g_autoptr (GArray) scopes = g_array_new (FALSE, FALSE, sizeof (Dwarf_Die));
  Dwfl_Module *module = find_module (symbols, address);
  Dwarf_Addr bias = 0;
  Dwarf_Die *unit = module != NULL ? find_unit (module, address, &bias) : NULL;
  Dwarf_Line *line = unit != NULL ? dwarf_getsrc_die (unit, address - bias) : NULL;
  Dwarf_Files *files = NULL;
  int number = 0;

  if (line == NULL)
    return FALSE;

  dwarf_lineno (line, &number);
  place.file = intern_path (unit, dwarf_linesrc (line, NULL, NULL));
  place.line = number;
  dwarf_getsrcfiles (unit, &files, NULL);
  find_scopes (unit, address - bias, scopes);
  if (scopes->len == 0)
    g_array_append_val (places, place);

  for (guint i = scopes->len; i-- > 0;)
    {
      Dwarf_Die *scope = &g_array_index (scopes, Dwarf_Die, i);

      place.function = g_intern_string (dwarf_diename (scope));
      g_array_append_val (places, place);
      place.file = intern_path (
          unit, dwarf_filesrc (files, get_number (scope, DW_AT_call_file), NULL, NULL));
      place.line = get_number (scope, DW_AT_call_line);
    }
  return TRUE;
}

#endif

void
gc_symbols_free (GcSymbols *symbols)
{
#ifdef HAVE_LIBDW
  dwfl_end (symbols->session);
#endif
  g_hash_table_unref (symbols->names);
  g_free (symbols);
}

/* NULL unless @count items of @size at @offset are within @file. */
static gconstpointer
get_part (GMappedFile *file, gsize offset, gsize count, gsize size)
{
  gsize length = file != NULL ? g_mapped_file_get_length (file) : 0;

  return offset < length && count <= (length - offset) / size
             ? g_mapped_file_get_contents (file) + offset
             : NULL;
}

/* The loader knows only the exported names. */
static const char *
name_from_file (const struct link_map *module, guintptr address)
{
  g_autoptr (GMappedFile) file = g_mapped_file_new (
      module->l_name[0] != '\0' ? module->l_name : "/proc/self/exe", FALSE, NULL);
  const ElfW (Ehdr) *header = get_part (file, 0, 1, sizeof *header);
  const ElfW (Shdr) *sections =
      header != NULL ? get_part (file, header->e_shoff, header->e_shnum, sizeof *sections) : NULL;

  for (gsize i = 0; sections != NULL && i < header->e_shnum; i++)
    if (sections[i].sh_type == SHT_SYMTAB && sections[i].sh_link < header->e_shnum)
      {
        const ElfW (Shdr) *strings = &sections[sections[i].sh_link];
        const char *names = get_part (file, strings->sh_offset, strings->sh_size, 1);
        gsize count = sections[i].sh_size / sizeof (ElfW (Sym));
        const ElfW (Sym) *table = get_part (file, sections[i].sh_offset, count, sizeof *table);

        for (gsize j = 0; names != NULL && table != NULL && j < count; j++)
          if (address - module->l_addr - table[j].st_value < table[j].st_size &&
              table[j].st_name < strings->sh_size)
            {
              g_autofree char *name = g_strndup (
                  names + table[j].st_name, MIN (strings->sh_size - table[j].st_name, MAX_NAME));

              return g_intern_string (name);
            }
      }
  return NULL;
}

const char *
gc_symbols_name (GcSymbols *symbols, guintptr address)
{
  gconstpointer name = NULL;
  struct link_map *module;
  Dl_info info;

  if (!g_hash_table_lookup_extended (symbols->names, (gpointer) address, NULL,
                                     (gpointer *) &name) &&
      dladdr1 ((gpointer) address, &info, (void **) &module, RTLD_DL_LINKMAP) != 0)
    {
      name = g_intern_string (info.dli_sname) ?: name_from_file (module, address);
      g_hash_table_insert (symbols->names, (gpointer) address, (gpointer) name);
    }
  return name;
}

void
gc_symbols_locate (GcSymbols *symbols, guintptr address, GArray *places)
{
  GcPlace place = { .function = gc_symbols_name (symbols, address) };
  Dl_info info;

  if (dladdr ((gpointer) address, &info) != 0)
    {
      g_autofree char *name = g_path_get_basename (info.dli_fname);
      g_autofree char *module = g_strdup_printf ("%s+0x%" G_GSIZE_MODIFIER "x", name,
                                                 (gsize) (address - (guintptr) info.dli_fbase));

      place.module = g_intern_string (module);
    }
#ifdef HAVE_LIBDW
  if (locate_in_debug_information (symbols, address, place, places))
    return;
#endif
  g_array_append_val (places, place);
}
