/* What the files that look for holders share. */
#pragma once

#include "inspect/address-map.h"
#include "inspect/callbacks.h"
#include "inspect/holders.h"

typedef struct
{
  GcHeapGraph *graph;
  const GcHolderQuery *query;
  GcAddressMap map;
  GcMemory *memory;
  GArray *modules;
  GcCallbacks callbacks;
  GHashTable *claimed;  /* the addresses of the words that are taken for references */
  GArray *signal_edges; /* made when it is first needed */
} GcHolderSearch;

/* GC_NO_HEAP_NODE unless @address is that of a node. */
guint32 gc_holder_search_find (const GcHolderSearch *search, gconstpointer address);

gboolean gc_holder_search_is_object (const GcHolderSearch *search, guint32 node);
gboolean gc_holder_search_has_edge (const GcHolderSearch *search, guint32 from, guint32 to);

/* Whether @location is a GWeakRef or a weak pointer to @target. */
gboolean gc_holder_search_is_weak (GcHolderSearch *search, guint32 target, gconstpointer location);

/* A holder that the object @node owns. */
GcHolder gc_holder_search_owned_by (GcHolderSearch *search, GcHolderKind kind, guint32 node);

/* Gives @holder one of its target's unclaimed references, if one is left. Several holders may share
 * the word at @location, which may be NULL. */
void gc_holder_search_claim (GcHolderSearch *search, GcHolder holder, gconstpointer location);

/* The same for the node at @address, unless the graph has that handler's edge already. Returns
 * whether there is such a node. */
gboolean
gc_holder_search_claim_node (GcHolderSearch *search, GcHolder holder, gconstpointer address);

/* Looks for the references that are still unclaimed in the memory of the graph's objects. */
void gc_guess_holders (GcHolderSearch *search);
