#pragma once

/* Warns if the process uses PyGObject but has not loaded this library's overrides for it. Without
 * them a Python program's init() reaches the C function alone, and frees none of its cycles. */
void gc_toolkit_check_overrides (void);
