#include "heap/memory/poison.h"

#if __has_include(<valgrind/memcheck.h>)
#include <valgrind/memcheck.h>
#else
#define RUNNING_ON_VALGRIND 0
#define VALGRIND_MAKE_MEM_NOACCESS(start, size) 0
#define VALGRIND_MAKE_MEM_DEFINED(start, size) 0
#endif

#define SANITIZER_FUNCTION(name, symbol)                                                           \
  extern void name (const volatile void *start, size_t size) __asm__(symbol) __attribute__ ((weak))

SANITIZER_FUNCTION (asan_poison, "__asan_poison_memory_region");
SANITIZER_FUNCTION (asan_unpoison, "__asan_unpoison_memory_region");
SANITIZER_FUNCTION (lsan_add_roots, "__lsan_register_root_region");
SANITIZER_FUNCTION (lsan_remove_roots, "__lsan_unregister_root_region");

gboolean gc_poisoning;

void
gc_poison_init (void)
{
  gc_poisoning = asan_poison != NULL || RUNNING_ON_VALGRIND;
}

void
gc_poison_set (gconstpointer start, gsize size, gboolean poisoned)
{
  if (asan_poison != NULL)
    (poisoned ? asan_poison : asan_unpoison) (start, size);
  else if (poisoned)
    (void) VALGRIND_MAKE_MEM_NOACCESS (start, size);
  else
    (void) VALGRIND_MAKE_MEM_DEFINED (start, size);
}

void
gc_poison_add_roots (gconstpointer start, gsize size)
{
  if (lsan_add_roots != NULL)
    lsan_add_roots (start, size);
}

void
gc_poison_remove_roots (gconstpointer start, gsize size)
{
  if (lsan_remove_roots != NULL)
    lsan_remove_roots (start, size);
}
