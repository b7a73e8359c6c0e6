#include "heap/memory/cycle.h"

guint32 gc_cycle_number;
gboolean gc_marking;
