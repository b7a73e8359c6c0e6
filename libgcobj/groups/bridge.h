/* Object groups for the libraries that ship with the core: nodes that are not GObjects, edges that
 * can be cut, and read access to the graph. Not installed.
 *
 * A node is an address and a kind; the kind of a GObject is NULL. Every edge stands for exactly one
 * counted reference, and a node with more references than edges is a root. So leaving out an edge
 * or a node is always safe.
 *
 * A full collection surveys the graph in slices, for a hint, and then confirms what seems dead by
 * tracing it again in one pause. A node is pinned while it is traced. What is confirmed dead stays
 * pinned, and is released in these steps, outside any pause:
 *
 *  1. finalize() on each node of a kind that leads to a dead GObject or cycle. If one ran code, the
 *     dead are traced a third time, and all are spared until the next collection if any has been
 *     revived.
 *  2. A cuttable edge is cut if it lies on a cycle or leads to a dead GcObject. Then each
 *     foreign object is offered to the bridges' detach().
 *  3. Pins are dropped, referrers first. What a node owns loses its pins just before it does, and
 *     dies by counting. The heap disposes the GcObjects in between. Most groups end here. Under a
 *     main loop a large structure goes piece by piece, and only its core need have been traced.
 *  4. In a cycle that is left, the objects that a bridge's needs_dispose() names are torn down,
 *     after the GObjects of the cycle that own them, from the top of the tree.
 *  5. clear() on the cycle's nodes of a kind.
 *  6. Its remaining GObjects are torn down, from the top, until it falls apart.
 *
 * A cycle is traced afresh before each of the last three steps, and what has been revived is
 * spared.
 */
#pragma once

#include "gc-tracer.h"
#include "groups/seed-set.h"
#include "heap/base/export.h"

/* The parts of a node that is about to go, which are then let go of in slices. */
typedef struct _GcRemainder GcRemainder;

struct _GcRemainder
{
  /* Lets go of a few, or returns FALSE after it has freed @data. May run user code. */
  gboolean (*step) (GcRemainder *remainder);
  gpointer data;
};

/* Step 3, for a node of a large structure that only its pin keeps. Takes over what it owns, running
 * no user code, or leaves @remainder zeroed. */
typedef void (*GcDismantleFunc) (gpointer node, GcRemainder *remainder);

/* All run on the heap's thread, with the bridges locked. */
typedef struct
{
  /* Its references, pins included. */
  gsize (*count) (gpointer node);
  /* As a GcTraceFunc. */
  void (*trace) (gpointer node, GcVisitor *visitor);
  /* Adds one to the count, and runs no other code. A node that waits to be traced stays pinned
   * from one slice of the survey to the next. */
  void (*pin) (gpointer node);
  /* Outside any pause; may run user code. */
  void (*unpin) (gpointer node);
  /* The name of its type, newly allocated. */
  char *(*describe) (gpointer node);

  /* The rest may be NULL. */

  /* Its own bytes. */
  gsize (*size) (gpointer node);
  /* What tells it from others of its type, newly allocated, or NULL. */
  char *(*label) (gpointer node);
  /* In each pause that finds the node dead: clears weak references. Runs no user code. */
  void (*condemn) (gpointer node);
  /* Step 1. Returns whether it ran user code, which it must not do twice for one node. */
  gboolean (*finalize) (gpointer node);
  /* Step 5: drops the references that it owns. */
  void (*clear) (gpointer node);
  /* The remainder's steps run locked too. */
  GcDismantleFunc dismantle;
  /* For the objects of a language's runtime: the GObject that the node is a wrapper for, or NULL.
   */
  GObject *(*get_object) (gpointer node);

  /* Lives only while all of its referrers do, rather than any, as an entry of a GcWeakMap does. A
   * reference that no edge explains counts as a live referrer. */
  gboolean is_ephemeron;

  /* Its edges all lead to GObjects, so the survey can trace it at once, and never keeps it pinned
   * from one slice to the next. */
  gboolean is_shallow;
} GcNodeKind;

/* Step 2, with the bridges unlocked and @owner pinned. Other cuts have run since the edge was
 * reported, and perhaps user code, so it may be gone: @data should be an id, or be looked up before
 * it is followed. */
typedef void (*GcEdgeCutFunc) (gpointer owner, gpointer data);

/* What the name of an edge means. */
typedef enum
{
  GC_EDGE_MEMBER, /* a field, a property, or anything else */
  GC_EDGE_SIGNAL,
  GC_EDGE_ATTRIBUTE,
  GC_EDGE_KEY,     /* the name is the user's data, such as a key of a dictionary */
  GC_EDGE_ELEMENT, /* number @index of the sequence that the name, if any, stands for */
} GcEdgeRole;

typedef struct
{
  gpointer target;        /* NULL is ignored */
  const GcNodeKind *kind; /* of the target */
  const char *name;       /* may be NULL; need only last for the call */
  GcEdgeRole role;
  gsize index;
  gboolean is_field; /* a managed field or store: gc_walk_refs() reports it too */
  GcEdgeCutFunc cut; /* may be NULL */
  gpointer cut_data;

  /* For the edge from a GObject to the wrapper that has a toggle reference to it. The two are then
   * released as one. Pins flip the toggle, so report this edge whichever way it stands, and have
   * the wrapper's count() add one while the GObject's count is 1. */
  gboolean is_toggle;

  /* The owner lives for as long as the target does, because its end would harm the target: a GTK 3
   * container destroys its children, whoever else holds them. */
  gboolean is_tie;

  /* A thread that is not entered may drop the reference as soon as it has been reported. A count
   * that falls short then keeps both ends for now, and is not the tracer's fault. */
  gboolean is_volatile;
} GcEdgeInfo;

/* gc_visitor_visit() in full. */
GC_PRIVATE_EXPORT void gc_visitor_visit_edge (GcVisitor *visitor, const GcEdgeInfo *edge);

/* Reports up to @n_wanted elements of @container from *@position on, which starts at 0 and is the
 * function's own. Returns whether more follow. The program may have run since the last call. */
typedef gboolean (*GcElementsFunc) (gpointer container,
                                    gsize *position,
                                    gsize n_wanted,
                                    GcVisitor *visitor);

/* For the tracer of a container with @length elements. If they are many, a collection may pass over
 * them, or run the tracer once for each chunk of them and ignore its other edges. None of them may
 * be a tie. */
GC_PRIVATE_EXPORT void gc_visitor_visit_elements (GcVisitor *visitor,
                                                  gpointer container,
                                                  gsize length,
                                                  GcElementsFunc func);

/* FALSE in a collection, which ignores names: a tracer need not work them out. */
GC_PRIVATE_EXPORT gboolean gc_visitor_wants_names (GcVisitor *visitor);

/* A language runtime or a toolkit. Any member may be NULL. To see every GObject, it registers a
 * tracer for G_TYPE_OBJECT: all the tracers of an instance's ancestors and interfaces run. */
typedef struct
{
  /* On the heap's thread, outside pauses, around all tracing and all calls to a GcNodeKind. Calls
   * nest when user code collects. */
  void (*lock) (void);
  void (*unlock) (void);

  /* Any thread, outside pauses. The first lets go of the lock altogether if this thread has it,
   * also from the runtime's own call into the library; the second restores that. Calls nest. */
  void (*step_aside) (void);
  void (*step_back) (void);

  /* Before a survey and before an inspection, outside any pause, with all bridges stepped aside:
   * makes objects, to learn how to trace their types. Returns FALSE if it has stopped at @deadline,
   * and is then called again. */
  gboolean (*probe) (gint64 deadline, gboolean is_inspection);

  /* After that, locked. */
  void (*prepare) (void);

  /* Starting points beside the watched objects, under this bridge's lock. */
  GcSeedSet *seeds;
  /* Visits the node at an address of that set, if it can be used. The visit is not an edge. */
  void (*visit_seed) (gpointer address, GcVisitor *visitor);

  /* Any thread, locked or not: a GWeakRef has just given it a reference to @object. The runtime may
   * have been half-way through letting go of that. */
  void (*found) (GObject *object);

  /* Step 2, unlocked: makes @object let go of anything that it could not bear to see torn down
   * before itself. */
  void (*detach) (GObject *object);

  /* Step 4, locked: whether @object's dispose must run while the nodes of a kind are intact. */
  gboolean (*needs_dispose) (GObject *object);

  /* Locked: whether one reference to @object is that of a wrapper to which nothing else refers,
   * even weakly, and for which condemn() and finalize() would do nothing. See bare.h. */
  gboolean (*has_bare_wrapper) (GObject *object);
} GcBridge;

/* Any thread. @bridge must last for good: after its runtime has shut down, its functions and those
 * of its kinds are still called, and must do nothing. */
GC_PRIVATE_EXPORT void gc_register_bridge (const GcBridge *bridge);

/* Steps 4 and 6 call @func in place of g_object_run_dispose() for @type and its subtypes; the most
 * derived registration wins. It should make @object drop what its tracers report, or return FALSE
 * if its owner has to go first. Step 6 tries the types that are registered here before the rest. */
GC_PRIVATE_EXPORT void gc_register_teardown (GType type, gboolean (*func) (GObject *object));

/* Any thread, outside pauses, for good. @func says whether an instance of @type, which may be an
 * interface, is in use even if all its references are explained. All the keepers of an instance's
 * ancestors and interfaces are asked. They run on the heap's thread, under the rules of a tracer.
 */
GC_PRIVATE_EXPORT void gc_register_keeper (GType type, gboolean (*func) (GObject *object));

/* A type whose instances are likely to be garbage once they are closed: a toolkit's widgets. The
 * functions run under the rules of a tracer. */
typedef struct
{
  /* Whether @object is certain to be alive. A survey that nobody waits for then passes over it. */
  gboolean (*is_open) (GObject *object);

  /* Whether a program has put @object into @owner, which therefore has to cope with its being
   * referenced from elsewhere. @owner_is_known says that the program made @owner too, rather than a
   * library for its own use. May be NULL. */
  gboolean (*is_content) (GObject *object, GObject *owner, gboolean owner_is_known);
} GcClosable;

/* Any thread, outside pauses, for good, before any instance is a seed. */
GC_PRIVATE_EXPORT void gc_register_closable (GType type, const GcClosable *closable);

/* gc_watch() without the collection that it may run: no user code runs. */
GC_PRIVATE_EXPORT void gc_watch_quietly (gpointer object);

/* Heap's thread: whether a confirmation has found @object dead, and the release has yet to let go
 * of it or spare it. A weak pointer can still reach it then, with its handlers cut. */
GC_PRIVATE_EXPORT gboolean gc_is_being_released (GObject *object);

/* Reading the graph, on the heap's thread:
 *
 *   gc_bridges_stop_world (); seeds = gc_ref_watched ();
 *   ...
 *   gc_world_resume (); g_ptr_array_unref (seeds); gc_bridges_unlock ();
 *
 * In between, the target of an edge lives as long as its owner, with no pin.
 */
typedef void (*GcEdgeFunc) (const GcEdgeInfo *edge, gpointer user_data);

GC_PRIVATE_EXPORT void gc_bridges_lock (void);
GC_PRIVATE_EXPORT void gc_bridges_unlock (void);

/* Locks and prepares the bridges, and stops the world. An entered thread may need a bridge's lock
 * to leave, so it unlocks between its attempts. */
GC_PRIVATE_EXPORT void gc_bridges_stop_world (void);

/* The watched objects, each once, with a reference that the array owns. */
GC_PRIVATE_EXPORT GPtrArray *gc_ref_watched (void);

/* The bridges' own seeds, as the targets of edges that count for nothing. */
void gc_bridges_foreach_seed (GcEdgeFunc func, gpointer user_data);

/* The pins of a collection that is under way, as edges: they are in the counts, and make no root.
 */
void gc_groups_foreach_pin (GcEdgeFunc func, gpointer user_data);

/* Every counted reference that @node is known to own, with names. For a GcObject these include the
 * foreign objects in its managed fields, but not the GcObjects there. A GcObject without a hold
 * must have been reached through an edge, or be referenced by the caller. */
GC_PRIVATE_EXPORT void
gc_node_trace (gpointer node, const GcNodeKind *kind, GcEdgeFunc func, gpointer user_data);

/* The references to @node, less the heap's hold, and one more if a keeper keeps it. */
GC_PRIVATE_EXPORT gsize gc_node_count (gpointer node, const GcNodeKind *kind);

/* The name of its type, newly allocated. */
GC_PRIVATE_EXPORT char *gc_node_describe (gpointer node, const GcNodeKind *kind);
