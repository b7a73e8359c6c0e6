/* Something that owns a reference and that no tracer reports. */
#pragma once

#include "inspect/names.h"

typedef enum
{
  GC_HOLDER_PARENT,
  GC_HOLDER_TOPLEVELS, /* its target is the list itself */
  GC_HOLDER_HANDLER,   /* @name is the detailed signal, @key its id */
  GC_HOLDER_TIMEOUT,   /* @key is the source's id, as in the next two */
  GC_HOLDER_IDLE,
  GC_HOLDER_SOURCE,
  GC_HOLDER_ASYNC,    /* @name is a GTask's */
  GC_HOLDER_ACTION,   /* of a widget's class */
  GC_HOLDER_CALLBACK, /* @name is its type, if that is known */
  GC_HOLDER_BINDING,  /* @key is the GClosure of its transform */
  GC_HOLDER_EXIT,     /* @key is the function that atexit has */
  GC_HOLDER_QDATA,    /* @name is the key, @key its quark */
  GC_HOLDER_FIELD,
  GC_HOLDER_VARIABLE, /* @key is its address */
} GcHolderKind;

typedef struct
{
  GcHolderKind kind;
  guint32 target;
  guint32 owner; /* GC_NO_HEAP_NODE if it has none, or that is not in the graph */
  gconstpointer owner_address;
  GcText owner_type;
  GcText name;
  guintptr key;
  gconstpointer closure;  /* the address of PyGObject's closure, if it goes through one */
  gconstpointer function; /* a native callback */
  gconstpointer destroy;  /* what frees its data */
  guint32 edge;           /* if it is traced, that edge among all of the graph */
  guint in_block : 1;     /* the data is a struct, in which the reference is */
  guint is_guess : 1;
  guint is_traced : 1; /* the graph has the edge, and this only tells more of it */
} GcHolder;
