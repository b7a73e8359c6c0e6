/* Tying any library's objects into cycles, and seeing what the tracers make of them. */
#pragma once

#include "support.h"

/* @fate counts the disposal and the finalization of any object. */
void watch_fate (gpointer object, TestFate *fate);

/* Gives @object a handler that captures @data. */
void capture (gpointer object, gpointer data);
void uncapture (gpointer object);

/* Runs that handler, and returns what it captured; NULL if it has been cut. */
gpointer poke (gpointer object);

/* @object, then all that the tracers reach from it; they are not referenced. @counts, if given,
 * gets the number of references to each that the tracers explain. */
GPtrArray *trace_from (gpointer object, GHashTable *counts);

/* For a failure's log: what @object reaches that has references which no tracer explains. */
void report_unexplained (gpointer object);

/* Fails if the tracers explain more references than an object has, among all that @top reaches.
 * The caller has a reference to @top. */
void assert_not_over_reported (gpointer top);
