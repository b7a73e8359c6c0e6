#include "probe/owners.h"

#include "groups/bridge.h"

static GPtrArray *owners;
static GHashTable *owners_by_name;

static void
add_table (GcLibrary *library, const GcRoleTable *table)
{
  GcOwner *owner = NULL;

  for (const GcRole *row = table->roles; row->owner != NULL; row++)
    {
      if (owner == NULL || !g_str_equal (row->owner, owner->rows->owner))
        {
          owner = g_new (GcOwner, 1);
          *owner = (GcOwner){ library, row, .needs_display = table->needs_display,
                              .namesake = g_hash_table_lookup (owners_by_name, row->owner) };
          g_hash_table_insert (owners_by_name, (gpointer) row->owner, owner);
          g_ptr_array_add (owners, owner);
        }
      owner->n_rows++;
    }
}

GPtrArray *
gc_owners_list (void)
{
  if (owners == NULL)
    {
      owners = g_ptr_array_new ();
      owners_by_name = g_hash_table_new (g_str_hash, g_str_equal);
    }

  for (GcLibrary *library = gc_library_get_first (); library != NULL && !library->is_indexed;
       library = library->next)
    {
      library->is_indexed = TRUE;
      for (const GcRoleTable *table = library->tables; table != NULL && table->roles != NULL;
           table++)
        add_table (library, table);
    }
  return owners;
}

GcOwner *
gc_owners_find (GType type)
{
  return owners != NULL ? g_hash_table_lookup (owners_by_name, g_type_name (type)) : NULL;
}

gboolean
gc_owner_has_row (const GcOwner *owner, const GcRole *row)
{
  guint version = row->since != 0 || row->until != 0 ? gc_library_get_version (owner->library) : 0;

  return version >= row->since && (row->until == 0 || version < row->until);
}

/* A type with no class has no instance yet, so the program pays only for the types that it uses. */
static gboolean
is_in_use (const char *type_name)
{
  GType type = g_type_from_name (type_name);

  return type != G_TYPE_INVALID && g_type_class_peek (type) != NULL;
}

gboolean
gc_owner_activate (GcOwner *owner, GcTraceFunc tracer)
{
  const GcRole *first = owner->rows;

  if (owner->library->uses_toolkit && gc_library_get_toolkit () == NULL)
    return FALSE;
  if (owner->type != G_TYPE_INVALID)
    return TRUE;

  /* A program's own type may have the name of one in a library that it does not use. */
  if (!is_in_use (first->owner) || (first->used_with != NULL && !is_in_use (first->used_with)) ||
      !gc_library_locate (owner->library))
    return FALSE;

  owner->type = g_type_from_name (first->owner);
  owner->paths = g_array_new (FALSE, FALSE, sizeof (GcRolePath));
  for (const GcRole *row = first; row < first + owner->n_rows; row++)
    {
      if (!gc_owner_has_row (owner, row))
        continue;

      if (row->is_documented)
        g_array_append_vals (owner->paths, &(GcRolePath){ .role = row }, 1);
      if (row->teardown != NULL)
        gc_register_teardown (owner->type, row->teardown);
      if (row->keeper != NULL)
        gc_register_keeper (owner->type, row->keeper);
    }
  gc_register_tracer (owner->type, tracer, owner, NULL);
  return TRUE;
}

gboolean
gc_role_leave_to_owner (GObject *object)
{
  return FALSE;
}
