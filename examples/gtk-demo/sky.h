/* Draws a scene. What the scene drops stays as a grey outline until the collector really has it. */
#pragma once

#include <gtk/gtk.h>

#include "scene.h"

/* The widget keeps @scene alive. */
GtkWidget *sky_new (DemoScene *scene);

guint sky_count_collected (GtkWidget *widget);
