/* Children that a program has attached with gtk_widget_set_parent(), and never takes off.
 *
 * While their parent leaks, that goes unnoticed. Once it is freed, some containers try for ever to
 * remove a child that they do not know, and the rest leave it pointing to freed memory. So strays
 * are unparented where GTK would hang or complain, and nowhere else. That is done in the classes,
 * because a widget may die long after the collection that let go of it.
 */
#pragma once

/* GTK's thread, before anything is collected. Covers the types that are in use by now. */
void gc_strays_guard_types (void);
