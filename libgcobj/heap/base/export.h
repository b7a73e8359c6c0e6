#pragma once

/* Marks a function that the GTK library and the Python extension call. They are built and shipped
 * with the core; no installed header declares it, and it is outside the stable interface.
 * private.map.in has to match its name. */
#define GC_PRIVATE_EXPORT __attribute__ ((visibility ("default")))
