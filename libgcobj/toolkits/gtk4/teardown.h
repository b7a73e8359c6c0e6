/* What GTK 4's objects need before they die. */
#pragma once

void gc_gtk4_teardown_init (void);
