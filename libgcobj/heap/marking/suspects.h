/* The heap's side of the object groups' survey. World stopped. */
#pragma once

#include <glib.h>

/* Returns whether the groups take part in the collection that is starting. */
gboolean gc_suspects_begin (void);
void gc_suspects_abandon (void);
