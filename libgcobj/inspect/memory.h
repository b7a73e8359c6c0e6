/* Reads the process's own memory at addresses that may be wrong, or that another thread may free.
 * The kernel does the copying, so nothing faults. */
#pragma once

#include <glib.h>

/* Returns how many of the bytes could be read, or -1 with errno if the system allows no reading. */
gssize gc_memory_copy (gconstpointer address, gpointer buffer, gsize size);

/* For the many reads of a report. */
typedef struct _GcMemory GcMemory;

GcMemory *gc_memory_new (void);
void gc_memory_free (GcMemory *memory);

/* Only writable memory can be read. A page is copied once, and later changes to it do not show. */
gboolean gc_memory_read (GcMemory *memory, gconstpointer address, gpointer buffer, gsize size);

/* The pointer @index words from @address, which has to be aligned, or NULL. */
gpointer gc_memory_read_word (GcMemory *memory, gconstpointer address, gssize index);

/* Whether @address is aligned, and in memory that an allocator may have handed out. */
gboolean gc_memory_is_heap (GcMemory *memory, gconstpointer address);

/* The usable size of the block that malloc() or g_rc_box_new() returned at @address, or 0 if it
 * seems to be something else. That is known for glibc's allocator and the sanitizers'. */
gsize gc_memory_get_block_size (GcMemory *memory, gconstpointer address);

/* The words of the struct at @address. Where even GLib's own structs have no known size, as its
 * slices before 2.76 do not, this is a guess. */
gsize gc_memory_count_words (GcMemory *memory, gconstpointer address);

#define GC_MEMORY_LOOKAHEAD 2

/* @words is a copy. GC_MEMORY_LOOKAHEAD more words can be read after it. */
typedef void (*GcMemoryFunc) (gpointer const *words, gsize n_words, gpointer user_data);

/* Goes through all the heap that has ever been written. */
void gc_memory_scan (GcMemory *memory, GcMemoryFunc func, gpointer user_data);
