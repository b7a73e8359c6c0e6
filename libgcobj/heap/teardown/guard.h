/* Guards: toggle references that stand in for the hold of a resident whose last unref is under way.
 *
 * GLib goes on using an object after it has dropped the count, but a toggle notification is the
 * last thing that g_object_unref() does (invariant LEFT-UNREF). It also tells when an object that
 * its dispose has revived is let go again, so that the next dispose comes at once. */
#pragma once

#include "heap/memory/instance.h"

/* From a dispose. @hold is the object's present state. When the guard is the last reference it
 * becomes the hold if @keep or if the object has been stored, and otherwise goes. */
void gc_guard_add (GcInstance *instance, GcHold hold, gboolean keep);

/* GLib notifies no toggle reference while there are two, so a guard would keep a binding's from
 * firing for good. A full collection therefore makes the guards of revived objects due, and
 * teardown turns them into holds, which can be given up. Heap's thread. */
void gc_guards_make_due (void);
gboolean gc_guards_are_due (void);
guint gc_guards_retire (void);
