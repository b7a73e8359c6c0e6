/* GCOBJ_DEBUG, and the failures that tests inject. */
#pragma once

#include <glib.h>

typedef enum
{
  GC_DEBUG_VERIFY = 1 << 0,
  GC_DEBUG_STRESS = 1 << 1,
  GC_DEBUG_GUESTS = 1 << 2,
  GC_DEBUG_TRACE = 1 << 3,
} GcDebugFlags;

extern GcDebugFlags gc_debug_flags __attribute__ ((visibility ("hidden")));

void gc_debug_init (void);

typedef enum
{
  GC_FAULT_PAGE,       /* taking a page or a large mapping */
  GC_FAULT_THREAD,     /* starting a helper */
  GC_FAULT_SELF_CHECK, /* the start-up check of what residents rely on */
  GC_N_FAULTS
} GcFault;

/* Lets @skip attempts pass, then fails the next @count. */
void gc_debug_inject (GcFault fault, guint skip, guint count);
gboolean gc_debug_should_fail (GcFault fault);
