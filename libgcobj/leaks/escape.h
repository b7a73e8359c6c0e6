/* Names come from the program, and may be any bytes. */
#pragma once

#include <glib.h>

/* Appends valid UTF-8 that stays on its line and cannot steer a terminal. */
void gc_escape_for_terminal (GString *text, const char *bytes);

/* Appends a string in quotes and in ASCII, or null. */
void gc_escape_for_json (GString *json, const char *bytes);
