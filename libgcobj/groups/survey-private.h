/* What the parts of the survey share: survey.c has its stages, survey-queue.c the nodes that wait
 * to be traced, and admission.c chooses which become nodes. */
#pragma once

#include "groups/scope.h"
#include "groups/seeds.h"

typedef struct
{
  GcGraph *graph;
  GcSurveyReport report; /* with the scope, and the steps so far */

  /* survey-queue.c. The graph's own stack comes first. */
  guint32 n_parked; /* how much of that has been waiting since an earlier slice */
  GcIndices line;   /* of a partial survey, which goes breadth first: the nearest get its budget */
  guint32 line_head;
  guint32 line_parked; /* as a position in the line */

  /* admission.c */
  gboolean drops_dead_ends; /* among the targets of what is being traced */
  gssize walking_credit;    /* steps that may be spent in vain on looking for those */
  gboolean is_from_closed;  /* what is being traced is closed, or is a suspect that is due */
  GcIndices closed;         /* admitted as such, and not yet flagged */
  gsize budget;             /* what is left for the suspects to come */
  gsize allowance;          /* and for this one */
} GcSurvey;

static inline gboolean
gc_survey_is_partial (const GcSurvey *survey)
{
  return survey->report.scope == GC_SCOPE_PARTIAL;
}

/* Returns FALSE if no node was waiting. */
gboolean gc_survey_queue_trace_next (GcSurvey *survey);

/* In a slice's pause, last: traces what should not wait for the next. */
void gc_survey_queue_end_slice (GcSurvey *survey);

/* After it, unlocked. */
void gc_survey_queue_park (GcSurvey *survey);
void gc_survey_queue_clear (GcSurvey *survey);

/* Once the scope is known. */
void gc_admission_begin (GcSurvey *survey);

/* Makes @seed a node, unless this survey should not start from it. */
void gc_admission_offer (GcSurvey *survey, const GcSeed *seed);

/* Whether this survey is the first to see the present count of the suspect at @address. */
gboolean gc_admission_has_changed (gpointer address);

/* Sets is_closed on the nodes that have been admitted as closed. */
void gc_admission_flag_closed (GcSurvey *survey);

/* Renews the allowance for a starting point that is no seed. Returns FALSE if there is none. */
gboolean gc_admission_allow_owner (GcSurvey *survey);

void gc_admission_end (GcSurvey *survey);
