/* Every signal handler, main-loop source and Python callback of the process. Nothing lists those,
 * so one pass over the heap looks for their structs, and GLib is asked to confirm what it can. */
#pragma once

#include <glib-object.h>

#include "inspect/memory.h"

/* GLib's Handler. */
typedef struct
{
  gulong id;
  gpointer next, previous;
  GQuark detail;
  guint signal_id;
  guint ref_count;
  guint flags;
  GClosure *closure;
  gpointer instance;
} GcFoundHandler;

/* Of the default main context. */
typedef struct
{
  guint id;
  const GSourceFuncs *funcs;
  struct
  {
    gsize ref_count;
    gpointer function, data, destroy;
  } callback;
} GcFoundSource;

/* PyGObject's PyGICClosure: a Python function that C can call. */
typedef struct
{
  gpointer info;
  gpointer function;
  gpointer ffi_closure;
  struct
  {
    guint abi, n_arguments;
    gpointer argument_types, return_type;
    guint bytes, flags;
  } cif;
  guint scope; /* a GIScopeType */
  gpointer user_data;
} GcFoundClosure;

#define GC_SCOPE_ASYNC 2
#define GC_SCOPE_NOTIFIED 3
#define GC_SCOPE_FOREVER 4

typedef struct
{
  GHashTable *classes;   /* of all object types that have instances */
  GHashTable *handlers;  /* id -> GcFoundHandler */
  GHashTable *sources;   /* id -> GcFoundSource */
  GHashTable *closures;  /* address -> GcFoundClosure */
  GHashTable *followers; /* a word that was seen behind one of @leaders -> that one */
} GcCallbacks;

/* @modules is from gc_modules_list(). @leaders is a set of addresses, or NULL. */
void gc_callbacks_find (GcCallbacks *callbacks,
                        GcMemory *memory,
                        const GArray *modules,
                        GHashTable *leaders);
void gc_callbacks_clear (GcCallbacks *callbacks);
