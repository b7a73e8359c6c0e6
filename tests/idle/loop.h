/* What the tests of the real sources share. They wait for events, and assert nothing about time. */
#pragma once

#include "heap/collector.h"
#include "support.h"

/* Returns the only reference to a cycle of one old resident. No collection is under way then. */
gpointer new_old_cycle (TestFate *fate);

/* Iterates the default context until it is about to sleep with no timeout and no collection under
 * way. It does not return from a loop that spins. */
void iterate_until_asleep (void);

/* The same, until it is about to sleep for @milliseconds or longer in any state. */
void iterate_until_dozing (int milliseconds);

GcStatus get_status (void);
