#include "leaks/finder/symbols.h"

#include <dlfcn.h>
#include <stdlib.h>
#include <unistd.h>

#ifdef HAVE_LIBDW
#include <dwarf.h>
#include <elfutils/libdwfl.h>
#endif

struct _GcSymbols
{
  gpointer session; /* made when it is first needed */
};

GcSymbols *
gc_symbols_new (void)
{
  return g_new0 (GcSymbols, 1);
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

static const char *
name_from_symbol_table (GcSymbols *symbols, guintptr address)
{
  Dwfl_Module *module = find_module (symbols, address);
  GElf_Off offset = 0;
  GElf_Sym symbol;
  const char *name;

  /* The end of a module's variables is in no file, and so outside the module as libdw sees it. */
  if (module == NULL)
    {
      Dl_info info;

      module = dladdr ((gpointer) address, &info) != 0
                   ? find_module (symbols, (guintptr) info.dli_fbase)
                   : NULL;
    }
  name = module != NULL ? dwfl_module_addrinfo (module, address, &offset, &symbol, NULL, NULL, NULL)
                        : NULL;
  return name != NULL && offset < MAX (symbol.st_size, 1) ? name : NULL;
}

#endif

void
gc_symbols_free (GcSymbols *symbols)
{
#ifdef HAVE_LIBDW
  dwfl_end (symbols->session);
#endif
  g_free (symbols);
}

const char *
gc_symbols_name (GcSymbols *symbols, guintptr address)
{
  const char *name = NULL;
  Dl_info info;

  if (dladdr ((gpointer) address, &info) != 0)
    name = info.dli_sname;
#ifdef HAVE_LIBDW
  name = name ?: name_from_symbol_table (symbols, address);
#endif
  return g_intern_string (name);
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
