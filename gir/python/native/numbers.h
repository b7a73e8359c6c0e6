/* The values of properties that are numbers, booleans, enums or flags. They are qdata, which takes
 * a quarter of the room of a __dict__, and outlasts dispose as that would. Callers exclude each
 * other by the GIL. */
#pragma once

#include <glib-object.h>

/* The key of @pspec's values, or 0 if they are of another type. */
GQuark gc_py_number_key (GParamSpec *pspec);

/* @value is initialized. Returns FALSE if @object has never been given one. */
gboolean gc_py_number_load (GObject *object, GQuark key, GValue *value);
void gc_py_number_store (GObject *object, GQuark key, const GValue *value);
