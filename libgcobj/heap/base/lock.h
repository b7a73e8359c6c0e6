/* POSIX locks rather than GMutex: ThreadSanitizer understands them, and a forked child can reset
 * them. No user code runs while one is held. */
#pragma once

#include <pthread.h>

typedef pthread_mutex_t GcLock;

#define GC_LOCK_INIT PTHREAD_MUTEX_INITIALIZER

static inline void
gc_lock (GcLock *lock)
{
  pthread_mutex_lock (lock);
}

static inline int
gc_trylock (GcLock *lock)
{
  return pthread_mutex_trylock (lock) == 0;
}

static inline void
gc_unlock (GcLock *lock)
{
  pthread_mutex_unlock (lock);
}
