/* What the init functions of both versions of GTK do. */
#pragma once

#include <glib.h>

/* The body of gc_gtk_init() and gc_gtk3_init(). */
void gc_toolkit_init (void);

/* Each version defines the rest, which are called once. */

/* Registers GTK and the libraries on top of it, and nothing that collects. */
void gc_toolkit_register_libraries (void);

/* For a program that collects. */
void gc_toolkit_register_teardowns (void);
