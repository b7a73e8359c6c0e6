/* GLib's atomics are all sequentially consistent, and cover neither bytes nor 64-bit words. */
#pragma once

#define gc_atomic_load(p) __atomic_load_n ((p), __ATOMIC_RELAXED)
#define gc_atomic_acquire(p) __atomic_load_n ((p), __ATOMIC_ACQUIRE)
#define gc_atomic_set(p, value) __atomic_store_n ((p), (value), __ATOMIC_RELAXED)
#define gc_atomic_release(p, value) __atomic_store_n ((p), (value), __ATOMIC_RELEASE)
#define gc_atomic_add(p, value) __atomic_fetch_add ((p), (value), __ATOMIC_RELAXED)
#define gc_atomic_sub(p, value) __atomic_fetch_sub ((p), (value), __ATOMIC_RELAXED)
#define gc_atomic_or(p, value) __atomic_fetch_or ((p), (value), __ATOMIC_RELAXED)
#define gc_atomic_and(p, value) __atomic_fetch_and ((p), (value), __ATOMIC_RELAXED)
#define gc_atomic_swap(p, value) __atomic_exchange_n ((p), (value), __ATOMIC_ACQ_REL)

#define gc_atomic_cas(p, from, to)                                                                 \
  __extension__({                                                                                  \
    __typeof__ (*(p)) gc_expected = (from);                                                        \
    __atomic_compare_exchange_n ((p), &gc_expected, (to), 0, __ATOMIC_ACQ_REL, __ATOMIC_ACQUIRE);  \
  })

#define GC_HIDDEN __attribute__ ((visibility ("hidden")))
#define GC_ALWAYS_INLINE static inline __attribute__ ((always_inline))
#define GC_CACHE_ALIGNED __attribute__ ((aligned (64)))
