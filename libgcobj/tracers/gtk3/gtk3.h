/* What GTK 3's types hold. */
#pragma once

#include "tracers/gtk/gtk.h"

#define GC_MUXER_KEY "gtk-widget-action-muxer"

/* Registers GTK. The calling thread is taken for GTK's. */
void gc_gtk3_tracers_init (void);

/* A terminal of VTE 0.70 logs a critical as it goes, unless it has heard of a screen. */
void gc_gtk3_prepare_to_destroy (GtkWidget *widget);

extern const GcRole gc_widget_roles[];
extern const GcRole gc_container_roles[];
extern const GcRole gc_menu_roles[];
extern const GcRole gc_text_roles[];
extern const GcRole gc_view_roles[];
extern const GcRole gc_action_roles[];
extern const GcSample gc_gtk3_samples[];
