/* What a pause leaves for afterwards, because it may run user code. Heap's thread only. */
#pragma once

#include "groups/bridge.h"

void gc_deferred_unpin (gpointer node, const GcNodeKind *kind);

/* Takes @message, and logs it as a critical unless the same has been logged before. */
void gc_deferred_complain (char *message);

gboolean gc_deferred_is_pending (void);

/* With the bridges locked once: unlocks them, and does what was deferred. */
void gc_deferred_flush (void);
