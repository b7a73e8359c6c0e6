/* How much of the graph a survey traces. A small graph is always traced whole. For a large one the
 * main loop's policy says, and allocation goes by whether growth has been garbage. Heap's thread.
 */
#pragma once

#include <glib.h>

#include "heap/base/export.h"

typedef enum
{
  GC_SCOPE_GROWTH,     /* whichever of the next two the heap's growth calls for */
  GC_SCOPE_PARTIAL,    /* from the suspects, within a budget */
  GC_SCOPE_WHOLE,      /* from all seeds, less what is certain to be alive or to be on no cycle */
  GC_SCOPE_EXHAUSTIVE, /* all that they reach, for a caller that waits */
} GcScope;

typedef struct
{
  GcScope scope;
  gboolean is_for_growth;
  gboolean is_empty; /* a partial one that starts from nothing */
  gboolean has_found_garbage;
  gboolean wants_whole;     /* a closed object has many referrers that it has not seen */
  gboolean is_inconclusive; /* a cycle may run through what it has had to leave out */
  gboolean is_small;        /* as predicted, and at the end as measured */
  gsize n_steps;
  gint64 cost; /* microseconds of the thread's time */
} GcSurveyReport;

/* For the collections that start from now on. The default is GC_SCOPE_GROWTH. */
GC_PRIVATE_EXPORT void gc_scope_request (GcScope scope);

/* Around a collection that a caller waits for. If many objects are bare (bare.h), its first survey
 * is then empty: those that no field points to lose their holds and die by counting, which is the
 * cheapest way. The second returns whether no exhaustive survey has followed, so that the caller
 * has to collect again. */
void gc_scope_begin_shortcut (void);
gboolean gc_scope_end_shortcut (void);

/* The last survey has led to garbage that its report does not show. */
void gc_scope_note_garbage (void);

/* Microseconds, or 0 for a graph that is small. */
gint64 gc_scope_predict_whole (void);

/* Returns FALSE unless a survey has ended since the last call. */
gboolean gc_scope_take_report (GcSurveyReport *report);

/* The survey's side: when its collection starts, in its first slice, and at its end. */
void gc_scope_begin (GcSurveyReport *report);
void gc_scope_choose (GcSurveyReport *report, gint64 deadline);
void gc_scope_end (GcSurveyReport *report);
