/* What GtkSourceView 5's types hold. */
#pragma once

#include "probe/library.h"

extern GcLibrary gc_sourceview_library;
