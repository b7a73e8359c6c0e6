/* Plots of a recorder, which has to outlive them. Each frame is a column, the latest on the right.
 */
#pragma once

#include "recorder.h"

/* The legend of the first, as Pango markup. */
#define FRAME_PLOT_LEGEND                                                                          \
  "<span color='#3d5a8c'>■</span> frame   "                                                      \
  "<span color='#45e08c'>■</span> idle collection   "                                            \
  "<span color='#ff5252'>■</span> forced collection   "                                          \
  "<span color='#e6e6f0'>▬</span> next frame"

GtkWidget *frame_plot_new (Recorder *recorder);
GtkWidget *heap_plot_new (Recorder *recorder);
