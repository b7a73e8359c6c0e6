/* Tells the object groups which widgets and native dialogs are open, and which widgets may outlive
 * their parents. */
#pragma once

/* On GTK's thread. */
void gc_closed_widgets_init (void);
