/* What GtkSourceView's types hold: version 4 on GTK 3, and version 5 on GTK 4. */
#pragma once

#include "tracers/gtk/gtk.h"

/* Each version defines it. */
extern GcLibrary gc_sourceview_library;

/* The rest is for this folder. */

extern const GcRole gc_sourceview_roles[];

#define GC_SOURCEVIEW_CALL(function, result, parameters)                                           \
  GC_CALL (&gc_sourceview_library, function, result, parameters)

/* A view in which @getter has made a part, and @adder has given that part @provider. */
gpointer gc_sourceview_new_with (const char *getter, const char *adder, gpointer provider);

/* A view with a planted buffer, completion provider or set of mark attributes. */
gpointer gc_sourceview_build_buffer (GcProbe *probe);
gpointer gc_sourceview_build_completion (GcProbe *probe);
gpointer gc_sourceview_build_mark_attributes (GcProbe *probe);
