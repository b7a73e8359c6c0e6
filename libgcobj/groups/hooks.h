#pragma once

/* Connects the groups to the heap. */
void gc_groups_init (void);
