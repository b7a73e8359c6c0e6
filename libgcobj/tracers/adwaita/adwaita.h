/* What libadwaita's types hold.
 *
 * The tables leave out a widget's own animations, swipe trackers, shadow helpers, size groups and
 * search models. No application can reach those and they own nothing that it can, so they are on no
 * cycle, and every role costs a probe. Also left out is what is held only during a transition,
 * which ends when its widget is unmapped.
 */
#pragma once

#include "tracers/gtk4/gtk4.h"

extern GcLibrary gc_adwaita_library;

/* For a program that collects. One that is only observed has no need of it. */
void gc_adwaita_teardown_init (void);

extern const GcRole gc_adwaita_adaptive_roles[];
extern const GcRole gc_adwaita_control_roles[];
extern const GcRole gc_adwaita_preferences_roles[];
extern const GcRole gc_adwaita_sidebar_roles[];
extern const GcRole gc_adwaita_stack_roles[];
extern const GcRole gc_adwaita_tab_roles[];
extern const GcRole gc_adwaita_toast_roles[];

/* A container that cannot remove a child for which it has no page, and tries for ever. */
typedef struct
{
  const char *type;
  const char *get_page; /* the function that finds a child's page */
} GcAdwaitaStack;

/* Ends with one that has no type. */
extern const GcAdwaitaStack gc_adwaita_stacks[];

/* Whether @widget is a preferences page, group or row. */
gboolean gc_adwaita_is_part_of_preferences (GObject *widget);

#define GC_ADWAITA_CALL(function, result, parameters)                                              \
  GC_CALL (&gc_adwaita_library, function, result, parameters)

/* A new owner, whose method @add has taken over a reference to a planted sample of @item_type. */
gpointer gc_adwaita_build_container (GcProbe *probe, const char *add, const char *item_type);
