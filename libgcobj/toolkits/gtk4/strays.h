/* Children that a program has attached with gtk_widget_set_parent(), and never takes off.
 *
 * While their parent leaks, that goes unnoticed. Once it is freed, some containers try for ever to
 * remove a child that they do not know, and the rest leave it pointing to freed memory. So strays
 * are unparented where GTK would hang or complain, and nowhere else. That is done in the classes,
 * because a widget may die long after the collection that let go of it.
 */
#pragma once

/* On GTK's thread, once. Containers are guarded before each survey, as they come into use. */
void gc_strays_init (void);
