/* What a VTE terminal holds. It is the same on GTK 3 and GTK 4, but for the library's name. */
#pragma once

#include "probe/library.h"

extern GcLibrary gc_vte_gtk3_library;
extern GcLibrary gc_vte_gtk4_library;
