/* Tells the object groups which widgets are in a window, and which may outlive their parents. */
#pragma once

/* On GTK's thread. */
void gc_closed_widgets_init (void);
