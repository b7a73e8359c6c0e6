/* Heap snapshots in V8's format, as docs/leaks.md describes them. */
#pragma once

#include <glib.h>

gboolean gc_snapshot_write (const char *filename, gboolean with_strings, GError **error);
