/* When roles are measured: in slices before a survey, for the types that have come into use. */
#pragma once

void gc_measure_init (void);
