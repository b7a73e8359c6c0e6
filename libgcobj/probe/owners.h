/* The types that the tables describe, and the roles that have been confirmed for each. Heap's
 * thread. */
#pragma once

#include "probe/library.h"

typedef struct
{
  GcPath path;
  const GcRole *role;
} GcRolePath;

/* A type's rows in one table. */
typedef struct _GcOwner GcOwner;

struct _GcOwner
{
  GcLibrary *library;
  const GcRole *rows;
  guint n_rows;
  gboolean needs_display;
  gboolean is_begun; /* its roles are being measured, or have been */
  GType type;        /* once it is in use */
  GArray *paths;     /* GcRolePath, from then on */
  GcOwner *namesake; /* for the same type, in another table */
};

/* All of them, with those of the libraries that have been registered since the last call. */
GPtrArray *gc_owners_list (void);

/* The first for @type itself, or NULL. */
GcOwner *gc_owners_find (GType type);

/* Whether its type is in use on this thread. From the first time that it is, it has a tracer. */
gboolean gc_owner_activate (GcOwner *owner, GcTraceFunc tracer);

/* Whether the running version has @row. */
gboolean gc_owner_has_row (const GcOwner *owner, const GcRole *row);
