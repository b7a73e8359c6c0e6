/* Low-memory warnings from GMemoryMonitor. */
#pragma once

#include <glib.h>

/* A monitor loads GIO's modules, starts a thread and connects to the system bus. A smaller heap has
 * too little to hand back to be worth that. */
#define GC_MONITORED_HEAP_SIZE ((gsize) 8 * 1024 * 1024)

/* Heap's thread. Once @heap_size makes it worthwhile, listens to any monitor that the program has.
 * If the program has an application or a toolkit, also makes one, without blocking. */
void gc_memory_monitor_consider (gsize heap_size);

/* Whether a warning has come since the last call. Each one signals the wake-up. */
gboolean gc_memory_monitor_take_warning (void);
