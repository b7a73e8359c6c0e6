/* What a web view of WebKitGTK 6.0 holds. */
#pragma once

#include "probe/library.h"

extern GcLibrary gc_webkit_library;
