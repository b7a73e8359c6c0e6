/* What GTK 4's types hold. The tables of the libraries that build on it can use these scenes too.
 */
#pragma once

#include "tracers/gtk/gtk.h"

extern GcLibrary gc_gtk4_library;

/* Registers GTK. The calling thread is taken for GTK's. */
void gc_gtk4_tracers_init (void);

extern const GcRole gc_model_roles[];
extern const GcRole gc_sorting_roles[];
extern const GcRole gc_expression_roles[];
extern const GcRole gc_widget_roles[];
extern const GcRole gc_menu_roles[];
extern const GcRole gc_page_roles[];
extern const GcRole gc_list_roles[];
extern const GcRole gc_text_roles[];
extern const GcRole gc_segment_roles[];
extern const GcRole gc_binding_roles[];
extern const GcRole gc_property_roles[];
extern const GcSample gc_gtk4_samples[];

/* A kept GtkStringList. */
gpointer gc_probe_strings (GcProbe *probe, guint n_items);

/* The rest of a role for an owner's "expression" property. */
#define GC_EXPRESSION_ROLE "expression", .check = gc_check_expression, .trace = gc_trace_expression

gboolean gc_check_expression (GType type);
void
gc_trace_expression (const GcPath *path, gpointer owner, GcPointerFunc func, gpointer user_data);

/* Has notebook and assistant pages remember what they were made with. */
void gc_watch_page_construction (void);
