/* What the nodes and edges of a graph are called. Each description is kept once and goes by a
 * number, so that a node or an edge needs four bytes for it. */
#pragma once

#include "gc-retaining-path.h"

typedef struct _GcNames GcNames;

/* A text is valid UTF-8, whatever it was made from. Number 0 stands for NULL. */
typedef guint32 GcText;

typedef enum
{
  GC_SHAPE_MANAGED,
  GC_SHAPE_FOREIGN,
  GC_SHAPE_OTHER, /* not a GObject: a binding's object, or a container of a tracer's */
  GC_SHAPE_STRING,
} GcShapeKind;

typedef struct
{
  guint32 kind; /* a GcShapeKind */
  GcText type_name;
  GcText label; /* of a string, its contents */
} GcShape;

typedef struct
{
  guint32 kind; /* a GcLinkKind */
  GcText name;
  gint32 index; /* or -1 */
} GcLink;

GcNames *gc_names_new (void);
GcNames *gc_names_ref (GcNames *names);
void gc_names_unref (GcNames *names);

GcText gc_names_add_text (GcNames *names, const char *text);
guint32 gc_names_add_shape (GcNames *names, GcShapeKind kind, const char *type, const char *label);
guint32 gc_names_add_link (GcNames *names, GcLinkKind kind, const char *name, gssize index);

const char *gc_names_get_text (const GcNames *names, GcText text);
GcShape gc_names_get_shape (const GcNames *names, guint32 shape);
GcLink gc_names_get_link (const GcNames *names, guint32 link);
