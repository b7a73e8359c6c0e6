#pragma once

#include "gc-map.h"
#include "collections/table.h"

struct _GcMap
{
  GcObject parent_instance;

  GcTable table;
  GType key_type;
  GType value_type;
  guint stamp; /* counts the changes to the set of keys, which end an iteration */
};

/* Whether the keys of @map are of the kind that @function takes. If not, a critical says so. */
static inline gboolean
gc_map_check_kind (const char *function, GcMap *map, gboolean strings)
{
  if (G_LIKELY (map->table.has_strings == strings))
    return TRUE;

  g_critical ("%s: the keys of this GcMap are %s", function, strings ? "objects" : "strings");
  return FALSE;
}
