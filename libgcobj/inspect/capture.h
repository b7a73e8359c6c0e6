/* Copies the managed heap, and all that tracers reach from it and from the watched objects. */
#pragma once

#include "groups/bridge.h"
#include "inspect/heap-graph.h"

typedef struct
{
  gboolean with_string_nodes;
  gboolean with_contents; /* of users' strings: managed ones, and the keys of dictionaries */
  gpointer start;         /* nullable: one more node to start from, which the caller keeps alive */
  const GcNodeKind *start_kind;
  guint32 **ids; /* nullable: receives the result of gc_ids_assign() */
} GcCaptureRequest;

/* Heap's thread, outside any pause. */
GcHeapGraph *gc_capture (const GcCaptureRequest *request);

/* A survey follows a runtime's objects only from its wrappers. To tell what holds those, a capture
 * starts from all of them. Both functions run outside the pause, with the bridges unlocked. */
typedef struct
{
  /* Returns NULL, or a node with a count of 0 and an edge to each object. */
  gpointer (*list_objects) (void);
  void (*release) (gpointer listing);
  const GcNodeKind *kind;
} GcCaptureRuntime;

/* Any thread. @runtime must last for good. */
GC_PRIVATE_EXPORT void gc_capture_set_runtime (const GcCaptureRuntime *runtime);

/* Any thread. Every capture also starts from @object, which must live for good. To watch it would
 * make each survey trace all the open windows. */
GC_PRIVATE_EXPORT void gc_capture_set_toolkit_root (GObject *object);
