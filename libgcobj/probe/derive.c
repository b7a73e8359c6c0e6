#include "probe/derive.h"

#include "probe/samples.h"

static gboolean
is_covered (const GcOwner *owner, const GcRole *row, const char *property)
{
  g_auto (GStrv) exceptions = g_strsplit (row->except ?: "", " ", 0);

  for (const GcRole *other = owner->rows; other < owner->rows + owner->n_rows; other++)
    if (g_strcmp0 (other->property ?: other->name, property) == 0 && other->part == NULL &&
        gc_owner_has_row (owner, other))
      return TRUE;
  return g_strv_contains ((const char *const *) exceptions, property);
}

/* An owner may keep a widget with a reference while it is hidden, and as a child while it shows. */
static gboolean
is_outside (gpointer owner, gpointer widget)
{
  return !gc_toolkit_is_inside (widget, owner);
}

void
gc_derive_roles (const GcOwner *owner, const GcRole *row, GPtrArray *roles)
{
  gboolean is_newer = gc_library_get_version (owner->library) > owner->library->newest_version;
  guint n_properties;
  g_autofree GParamSpec **properties =
      g_object_class_list_properties (g_type_class_peek (owner->type), &n_properties);

  for (guint i = 0; i < n_properties; i++)
    {
      const GParamSpec *pspec = properties[i];
      gboolean is_widget = gc_toolkit_is_widget (pspec->value_type);
      GcRole role = {
        .owner = row->owner,
        .name = pspec->name,
        .host = row->host,
        .owns = is_widget ? is_outside : NULL,
        .is_optional = TRUE,
      };

      /* A setter may complain of a widget that is not its child, and only the source tells. */
      if (pspec->owner_type == owner->type && (pspec->flags & G_PARAM_WRITABLE) &&
          gc_sample_is_listed (pspec->value_type) && !(is_widget && is_newer) &&
          !is_covered (owner, row, pspec->name))
        g_ptr_array_add (roles, g_memdup2 (&role, sizeof role));
    }
}
