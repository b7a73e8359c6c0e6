/* Moving slots from the young generation to the old one. World stopped, buffers retired. */
#pragma once

#include <glib.h>

/* After a scavenge: frees what has not survived, and promotes what has now survived twice. Returns
 * the bytes of the survivors; @aged_size is those of them that stay young. */
gsize gc_generations_age (gsize *aged_size);

/* Makes everything old, dead or alive, without tracing. */
void gc_generations_tenure_all (void);
