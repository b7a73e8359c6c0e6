/* The library's hand in every dispose and finalize. */
#pragma once

#include "object/gc-object-class-private.h"

/* While sealing, after the parent: puts trampolines in place of the class's two functions. */
void gc_lifecycle_wrap (GcClassInfo *info);

/* GcObject's own. */
void gc_object_dispose (GObject *object);
void gc_object_finalize (GObject *object);
