/* Names for native code and variables, and with libdw their lines too. */
#pragma once

#include "leaks/finder/report.h"

typedef struct _GcSymbols GcSymbols;

GcSymbols *gc_symbols_new (void);
void gc_symbols_free (GcSymbols *symbols);

/* Appends a GcPlace for @address, and one for each call that it was inlined into. */
void gc_symbols_locate (GcSymbols *symbols, guintptr address, GArray *places);

/* Interned, or NULL. */
const char *gc_symbols_name (GcSymbols *symbols, guintptr address);
