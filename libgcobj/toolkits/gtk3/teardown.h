/* Which of GTK 3's objects are in use without a reference, and how the dead ones go. */
#pragma once

void gc_gtk3_teardown_init (void);
