#include "inspect/memory.h"

#include <dlfcn.h>
#include <errno.h>
#include <fcntl.h>
#include <string.h>
#include <sys/uio.h>
#include <unistd.h>

#define COPY_SIZE 4096
#define PAGES_PER_STEP 64
#define GUESSED_WORDS 8

/* A larger mapping is a sanitizer's shadow or a JavaScript engine's reservation. */
#define MAX_MAPPING_SIZE (G_GUINT64_CONSTANT (8) << 30)

/* In /proc/self/pagemap: present or swapped. */
#define PAGE_IS_USED (G_GUINT64_CONSTANT (3) << 62)

typedef struct
{
  guintptr start, end;
  gboolean is_heap;
} Mapping;

struct _GcMemory
{
  GArray *mappings;   /* the writable ones, in order */
  GHashTable *copies; /* address / COPY_SIZE -> its bytes */
  guintptr last_key;
  const guint8 *last_copy;
  gboolean has_sizes;
  int (*is_allocated) (gconstpointer address);
  gsize (*get_allocated_size) (gconstpointer address);
};

/* A sandbox may forbid either of the two ways. The file is not kept open, since in the child of a
 * fork() it would show the parent's memory. */
gssize
gc_memory_copy (gconstpointer address, gpointer buffer, gsize size)
{
  struct iovec to = { buffer, size }, from = { (gpointer) address, size };
  gssize n_read = process_vm_readv (getpid (), &to, 1, &from, 1, 0);
  int fd;

  if (n_read >= 0 || errno == EFAULT)
    return MAX (n_read, 0);

  fd = open ("/proc/self/mem", O_RDONLY | O_CLOEXEC);
  if (fd < 0)
    return -1;
  n_read = pread (fd, buffer, size, (off_t) (guintptr) address);
  close (fd);
  return MAX (n_read, 0);
}

static void
add_mapping (GArray *mappings, char *line)
{
  Mapping mapping;
  const char *name = strpbrk (line, "/[");
  char *rest;

  mapping.start = g_ascii_strtoull (line, &rest, 16);
  if (*rest != '-')
    return;
  mapping.end = g_ascii_strtoull (rest + 1, &rest, 16);
  if (!g_str_has_prefix (rest, " rw") || mapping.end - mapping.start > MAX_MAPPING_SIZE)
    return;

  /* Where anonymous memory may not be executed, libffi keeps its closures in a file. */
  mapping.is_heap = name == NULL || g_str_has_prefix (name, "[heap") ||
                    g_str_has_prefix (name, "[anon") || strstr (name, "memfd:libffi") != NULL;
  if (mapping.is_heap || (rest[4] == 'p' && !g_str_has_prefix (name, "/dev/")))
    g_array_append_val (mappings, mapping);
}

GcMemory *
gc_memory_new (void)
{
  GcMemory *memory = g_new0 (GcMemory, 1);
  g_autofree char *maps = NULL;
  char *position = NULL;
  gpointer samples[] = { g_slice_alloc0 (40), g_slice_alloc0 (40) };

  memory->mappings = g_array_new (FALSE, FALSE, sizeof (Mapping));
  memory->copies = g_hash_table_new_full (NULL, NULL, NULL, g_free);
  if (g_file_get_contents ("/proc/self/maps", &maps, NULL, NULL))
    for (char *line = strtok_r (maps, "\n", &position); line != NULL;
         line = strtok_r (NULL, "\n", &position))
      add_mapping (memory->mappings, line);

  memory->is_allocated = dlsym (RTLD_DEFAULT, "__sanitizer_get_ownership");
  memory->get_allocated_size = dlsym (RTLD_DEFAULT, "__sanitizer_get_allocated_size");
  memory->has_sizes = TRUE;
  for (gsize i = 0; i < G_N_ELEMENTS (samples); i++)
    {
      memory->has_sizes &= gc_memory_get_block_size (memory, samples[i]) - 40 <= 16;
      g_slice_free1 (40, samples[i]);
    }
  return memory;
}

void
gc_memory_free (GcMemory *memory)
{
  g_array_unref (memory->mappings);
  g_hash_table_unref (memory->copies);
  g_free (memory);
}

static const Mapping *
find_mapping (const GcMemory *memory, guintptr address)
{
  guint low = 0, high = memory->mappings->len;

  while (low < high)
    {
      guint middle = (low + high) / 2;
      const Mapping *mapping = &g_array_index (memory->mappings, Mapping, middle);

      if (address < mapping->start)
        high = middle;
      else if (address >= mapping->end)
        low = middle + 1;
      else
        return mapping;
    }
  return NULL;
}

/* What cannot be read becomes zeroes. */
static void
copy (guintptr address, gpointer buffer, gsize size)
{
  gssize n_read = gc_memory_copy ((gconstpointer) address, buffer, size);

  n_read = MAX (n_read, 0);
  memset ((char *) buffer + n_read, 0, size - n_read);
}

static const guint8 *
get_copy (GcMemory *memory, guintptr key)
{
  guint8 *bytes;

  if (key == memory->last_key)
    return memory->last_copy;

  bytes = g_hash_table_lookup (memory->copies, (gpointer) key);
  if (bytes == NULL && find_mapping (memory, key * COPY_SIZE) != NULL)
    {
      bytes = g_malloc (COPY_SIZE);
      copy (key * COPY_SIZE, bytes, COPY_SIZE);
      g_hash_table_insert (memory->copies, (gpointer) key, bytes);
    }
  memory->last_key = key;
  memory->last_copy = bytes;
  return bytes;
}

gboolean
gc_memory_read (GcMemory *memory, gconstpointer address, gpointer buffer, gsize size)
{
  for (gsize done = 0; done < size;)
    {
      guintptr from = (guintptr) address + done;
      const guint8 *bytes = get_copy (memory, from / COPY_SIZE);
      gsize length = MIN (size - done, COPY_SIZE - from % COPY_SIZE);

      if (bytes == NULL)
        return FALSE;
      memcpy ((char *) buffer + done, bytes + from % COPY_SIZE, length);
      done += length;
    }
  return TRUE;
}

gpointer
gc_memory_read_word (GcMemory *memory, gconstpointer address, gssize index)
{
  guintptr from = (guintptr) address + index * sizeof (gpointer);
  const guint8 *bytes = from % sizeof (gpointer) == 0 ? get_copy (memory, from / COPY_SIZE) : NULL;

  return bytes != NULL ? *(const gpointer *) (bytes + from % COPY_SIZE) : NULL;
}

gboolean
gc_memory_is_heap (GcMemory *memory, gconstpointer address)
{
  const Mapping *mapping;

  if (address == NULL || (guintptr) address % sizeof (gpointer) != 0)
    return FALSE;
  mapping = find_mapping (memory, (guintptr) address);
  return mapping != NULL && mapping->is_heap;
}

/* A chunk's size stands in front of it, with three flags in its low bits. The lowest flag of the
 * next chunk says that this one is in use. */
static gsize
get_chunk_size (GcMemory *memory, gconstpointer address)
{
  const gsize word = sizeof (gsize), is_mapped = 2, limit = 256 << 20;
  gsize header = (gsize) gc_memory_read_word (memory, address, -1);
  gsize size = header & ~(gsize) 7;
  gsize next;

  if (memory->is_allocated != NULL && memory->get_allocated_size != NULL)
    return memory->is_allocated (address) ? memory->get_allocated_size (address) : 0;
  if ((guintptr) address % (2 * word) != 0 || size % (2 * word) != 0 || size < 4 * word ||
      size > limit)
    return 0;
  if (header & is_mapped)
    return (guintptr) address % COPY_SIZE == 2 * word ? size - 2 * word : 0;

  next = (gsize) gc_memory_read_word (memory, address, (gssize) (size / word) - 1);
  return (next & 1) != 0 && next >= 2 * word && next < limit ? size - word : 0;
}

/* What g_rc_box_new() and its atomic twin return has a count, its size and 0 in front of it. */
gsize
gc_memory_get_block_size (GcMemory *memory, gconstpointer address)
{
  const gssize header_words = 4;
  gsize size = get_chunk_size (memory, address);
  gsize box_size = (gsize) gc_memory_read_word (memory, address, 1 - header_words);

  if (size > 0 || box_size == 0 || gc_memory_read_word (memory, address, 2 - header_words) != NULL)
    return size;
  size = get_chunk_size (memory, (gpointer const *) address - header_words);
  return size > box_size &&
                 size - box_size - header_words * sizeof (gpointer) < 4 * sizeof (gpointer)
             ? box_size
             : 0;
}

gsize
gc_memory_count_words (GcMemory *memory, gconstpointer address)
{
  gsize n_words = gc_memory_get_block_size (memory, address) / sizeof (gpointer);

  return n_words > 0 || memory->has_sizes ? n_words : GUESSED_WORDS;
}

static void
scan_mapping (const Mapping *mapping, int pagemap, GcMemoryFunc func, gpointer user_data)
{
  const gsize page = sysconf (_SC_PAGESIZE), extra = GC_MEMORY_LOOKAHEAD * sizeof (gpointer);
  gpointer *words = g_malloc (PAGES_PER_STEP * page + extra);

  for (guintptr start = mapping->start; start < mapping->end; start += PAGES_PER_STEP * page)
    {
      gsize n_pages = MIN (PAGES_PER_STEP, (mapping->end - start) / page);
      guint64 states[PAGES_PER_STEP];

      if (pagemap < 0 || pread (pagemap, states, n_pages * sizeof *states,
                                (off_t) (start / page * sizeof *states)) <= 0)
        memset (states, 0xff, sizeof states);

      for (gsize first = 0, end = 0; first < n_pages; first = ++end)
        {
          while (end < n_pages && (states[end] & PAGE_IS_USED) != 0)
            end++;
          if (end == first)
            continue;
          copy (start + first * page, words, (end - first) * page + extra);
          func (words, (end - first) * page / sizeof (gpointer), user_data);
        }
    }
  g_free (words);
}

void
gc_memory_scan (GcMemory *memory, GcMemoryFunc func, gpointer user_data)
{
  int pagemap = open ("/proc/self/pagemap", O_RDONLY | O_CLOEXEC);

  for (guint i = 0; i < memory->mappings->len; i++)
    if (g_array_index (memory->mappings, Mapping, i).is_heap)
      scan_mapping (&g_array_index (memory->mappings, Mapping, i), pagemap, func, user_data);
  if (pagemap >= 0)
    close (pagemap);
}
