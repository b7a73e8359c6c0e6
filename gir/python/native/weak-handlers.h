/* Signal handlers that do not keep their receivers.
 *
 * In the graph such a handler is an ephemeron. It owns the callable, and lives only while its
 * emitter and each of its receivers do, so a receiver that nothing else keeps is on a dead cycle,
 * whose cut disconnects the handler. Whatever else it has captured hangs from the emitter. */
#pragma once

#include "native.h"

#include "groups/bridge.h"

void gc_py_weak_handlers_init (void);

/* From now on the receivers of a handler are the widgets that it holds directly and that have been
 * in a window. It needs gc_py_weak_handlers_note(), which does nothing until then. */
void gc_py_weak_handlers_enable (void);
void gc_py_weak_handlers_note (GObject *emitter, GClosure *closure);

/* Gives a handler one receiver, which its callable does not hold. The caller sees to it that the
 * handler is disconnected when @receiver goes. */
void gc_py_weak_handlers_give (GObject *emitter, GClosure *closure, GObject *receiver);

/* For the emitter's tracer; @edge is how it would report the callable. Returns whether this has
 * taken the place of the edges to the callable and its user data. */
gboolean gc_py_trace_weak_handler (GClosure *closure, GcVisitor *visitor, GcEdgeInfo edge);

/* For any object's tracer. */
void gc_py_trace_receiver (GObject *object, GcVisitor *visitor);
