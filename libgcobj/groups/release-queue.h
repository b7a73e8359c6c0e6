/* The order in which a graph's strongly connected components are released. A component is ready
 * when those that refer to it are finished, and the heap has disposed its GcObjects. */
#pragma once

#include "groups/components.h"

typedef struct _GcReleaseQueue GcReleaseQueue;

struct _GcReleaseQueue
{
  GcGraph *graph;
  GcComponents components;
  guint32 *n_awaited; /* for each component: edges from others, and GcObjects to be disposed */
  GcIndices ready;
  GcReleaseQueue *outer;
  guint32 outer_component;
  guint depth;
};

/* Takes @graph. With @outer, it is what is left of @outer_component, and awaits no GcObject. */
GcReleaseQueue *
gc_release_queue_new (GcGraph *graph, GcReleaseQueue *outer, guint32 outer_component);
void gc_release_queue_free (GcReleaseQueue *queue);

const guint32 *
gc_release_queue_get_members (const GcReleaseQueue *queue, guint32 component, guint32 *n_members);

/* Takes the component's edges to be gone. */
void gc_release_queue_finish (GcReleaseQueue *queue, guint32 component);

/* The heap has disposed one GcObject, or all that it is going to. */
void gc_release_queue_note_disposed (GcReleaseQueue *queue, guint32 index);
void gc_release_queue_stop_awaiting_heap (GcReleaseQueue *queue);
