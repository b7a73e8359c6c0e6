/* What a pause leaves for afterwards, because it may run user code. Heap's thread only. */
#pragma once

#include "groups/bridge.h"

void gc_deferred_unpin (gpointer node, const GcNodeKind *kind);

/* Calls are made in order, with the bridges stepped aside, so they may change a GWeakRef. */
void gc_deferred_call (GDestroyNotify func, gpointer data);

/* Takes @message, and logs it as a critical unless the same has been logged before. */
void gc_deferred_complain (char *message);

gboolean gc_deferred_is_pending (void);

/* With the bridges locked once: drops the pins of the nodes of a kind, and unlocks them. */
void gc_deferred_unlock (void);

/* After that: does the rest. */
void gc_deferred_flush (void);
