/* Nodes and arcs in the program's own words. */
#pragma once

#include "leaks/finder/places.h"
#include "leaks/finder/retention.h"

/* The name that the program's source has for a GType. */
const char *gc_phrase_type (const char *gtype_name);

char *gc_phrase_node (const GcWeb *web, guint32 node);

/* Such as `the attribute "page" of Window`. NULL for an arc that only joins an object's parts. */
char *gc_phrase_arc (const GcWeb *web, GcPlaces *places, const GcWebArc *arc);

/* Each holds the one before, and the first holds the widget. */
GStrv gc_phrase_chain (const GcWeb *web, GcPlaces *places, const GcChain *chain);

/* What the references to @node that have no holder may be. */
char *gc_phrase_unclaimed (const GcWeb *web, guint32 node);

/* Whether @holder has its reference in what Vala makes of a lambda's variables. */
gboolean gc_is_vala_block (GcPlaces *places, const GcHolder *holder);
