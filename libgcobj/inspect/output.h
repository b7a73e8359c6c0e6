/* Streams JSON into a file that appears complete or not at all. */
#pragma once

#include <glib.h>

typedef struct _GcOutput GcOutput;

GcOutput *gc_output_open (const char *filename, GError **error);

/* After a failure these do nothing, and gc_output_close() reports it. */
void gc_output_write (GcOutput *output, const char *text);
void gc_output_write_numbers (GcOutput *output, const guint64 *numbers, guint n_numbers);
void gc_output_write_string (GcOutput *output, const char *utf8);

/* Frees @output. On failure, a file that had the name before is untouched. */
gboolean gc_output_close (GcOutput *output, GError **error);
