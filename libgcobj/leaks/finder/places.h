/* From addresses and frames to lines of the program's source. */
#pragma once

#include "leaks/finder/report.h"

typedef struct _GcPlaces GcPlaces;

GcPlaces *gc_places_new (void);
void gc_places_free (GcPlaces *places);

G_DEFINE_AUTOPTR_CLEANUP_FUNC (GcPlaces, gc_places_free)

/* The GcPlaces of @site, which may be NULL, without the frames of bindings. @places keeps it. */
const GArray *gc_places_of_site (GcPlaces *places, const GcSite *site);

/* The same without the constructors of @type_name itself. The caller owns the result. */
GArray *gc_places_of_construction (GcPlaces *places, const GcSite *site, const char *type_name);

/* Where a native function begins. */
GcPlace gc_places_of_function (GcPlaces *places, gconstpointer function);

/* The interned name of the variable or function at @address, or NULL. */
const char *gc_places_name_symbol (GcPlaces *places, gconstpointer address);

typedef enum
{
  GC_STORE_GLOBAL,
  GC_STORE_ATTRIBUTE,
  GC_STORE_ITEM,
} GcStore;

/* Nothing sees Python store into an attribute or a container. This looks for a line that does so
 * with @name, in the files of @near, where a @class_name was made. The result has no file if there
 * is none. */
GcPlace gc_places_find_store (
    GcPlaces *places, const GcSite *near, const char *class_name, const char *name, GcStore store);
