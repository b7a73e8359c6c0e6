/* The registered bridges, taken together. */
#pragma once

#include "groups/bridge.h"

/* The @index-th of the locked bridges that have seeds, or NULL. */
const GcBridge *gc_bridges_get_seeder (guint index);

/* Any thread. */
gboolean gc_bridges_have_seeds (void);
gsize gc_bridges_count_seeds (void);

/* Any thread, outside pauses. Between these two it has no bridge's lock, even if it was called with
 * one. That is the place to change a GWeakRef, which a last unref does too: in GLib 2.74 it waits
 * for any thread whose g_weak_ref_get() is in a toggle, which may in turn be waiting for such a
 * lock. The first returns the argument of the second. */
GC_PRIVATE_EXPORT guint gc_bridges_step_aside (void);
GC_PRIVATE_EXPORT void gc_bridges_step_back (guint n_bridges);

/* g_weak_ref_set(), stepped aside. */
void gc_bridges_set_weak_ref (GWeakRef *weak_ref, gpointer object);

/* g_weak_ref_get(), which also tells the bridges. */
gpointer gc_bridges_get_weak_ref (GWeakRef *weak_ref);

/* Unlocked. */
gboolean gc_bridges_probe (gint64 deadline, gboolean is_inspection);
void gc_bridges_detach (GObject *object);

/* Locked. */
void gc_bridges_prepare (void);
gboolean gc_bridges_need_dispose (GObject *object);
gboolean gc_bridges_have_bare_wrapper (GObject *object);
