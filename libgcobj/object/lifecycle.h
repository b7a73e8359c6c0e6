/* The library's hand in every dispose and finalize. */
#pragma once

#include "object/gc-object-class-private.h"

/* While sealing, after the parent: puts trampolines in place of the class's two functions. */
void gc_lifecycle_wrap (GcClassInfo *info);

/* Has @func called, on any thread, with each resident that its last unref has disposed for good. */
void gc_lifecycle_set_last_unref_hook (void (*func) (GObject *object));

/* Ends the program if a member of the instance struct lies over the heap's part of @object. */
void gc_lifecycle_check_header (GObject *object);

/* GcObject's own. */
void gc_object_dispose (GObject *object);
void gc_object_finalize (GObject *object);
