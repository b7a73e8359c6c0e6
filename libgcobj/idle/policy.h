/* What to do with idle time. The policy reads no clock and calls no collector: it is told the time
 * and the heap's status, and answers with a plan. Times are in microseconds. */
#pragma once

#include "groups/scope.h"
#include "heap/collector.h"
#include "idle/speeds.h"

#define GC_NEVER G_MAXINT64

/* Work that can be cut returns to the loop after this long. */
#define GC_SLICE 800
/* Less room than this is not worth a slice. */
#define GC_MIN_ROOM 200
/* From activity to the full collection that looks for what it dropped. */
#define GC_ACTIVITY_DELAY G_TIME_SPAN_SECOND
/* From a teardown in a quiet program to the collection that looks for what it released. */
#define GC_FOLLOW_UP_DELAY (50 * G_TIME_SPAN_MILLISECOND)
/* So many of those in a row may leave the heap no smaller: some garbage refuses to die. */
#define GC_MAX_FUTILE_FOLLOW_UPS 8
/* Those collections start this many times their cost apart: 2% of the time. */
#define GC_SPACING 50
/* Surveys that are partial or small may run this far ahead of that share. */
#define GC_SURVEY_CREDIT (30 * G_TIME_SPAN_SECOND)
/* How long a pause waits for a gap that it fits. */
#define GC_PATIENCE (500 * G_TIME_SPAN_MILLISECOND)
/* How long after the last sizeable allocation memory goes back, and stores are compacted. */
#define GC_REST (2 * G_TIME_SPAN_SECOND)
#define GC_LONG_REST (5 * G_TIME_SPAN_SECOND)

typedef struct
{
  gboolean ready;   /* @work is to be done now */
  gboolean cramped; /* it is not, for want of room alone */
  GcWork work;      /* GC_WORK_MARK stands for the survey too */
  gint64 wake_at;   /* unless ready: when to ask again if nothing else happens, or GC_NEVER */
  GcScope scope;    /* for GC_WORK_START */
} GcPlan;

typedef struct
{
  GcSpeeds speeds;

  guint64 allocated;         /* at the last plan */
  guint64 allocated_at_idle; /* at the last plan that had room */
  guint64 allocated_at_busy;
  gsize burst;    /* bytes to expect between one idle period and the next */
  gint64 busy_at; /* rest is counted from here */

  gint64 full_owed_at; /* when to look for garbage that no allocation points to */
  gint64 started_at;   /* of the last full collection */
  gint64 marking_cost; /* of that collection, on the heap's thread */
  gint64 other_cost;
  gsize marked_size; /* by that collection; external sizes are never marked */

  gint64 surveys_paid_at; /* when the partial and small ones will have had their spacing */
  gint64 whole_cost;      /* as predicted; 0 for a small graph */
  gint64 whole_ended_at;
  gint64 hurry_paid_at;   /* as surveys_paid_at, for the whole ones that did not wait their turn */
  gboolean whole_is_owed; /* the last survey was partial */
  gboolean whole_is_wanted; /* and saw a sign of garbage that it could not reach */

  gint64 scavenged_at;
  gboolean other_work_waits; /* at the last plan */
  gint64 time_owed;          /* to other work, by the last young collection */

  gint64 cramped_since; /* a full collection's pause has not fitted since then */
  gint64 best_room;     /* the most that it was offered */

  guint64 n_released; /* at the last plan */
  gsize backlog;
  gsize live_size; /* at the last follow-up */
  guint n_futile_follow_ups;

  struct
  {
    gint64 at, delay;
  } retries[GC_N_WORK_KINDS];

  gboolean compaction_owed;
  gboolean trim_owed;
  gboolean under_pressure; /* until memory has been handed back */
  gboolean pressure_awaits_full;
} GcPolicy;

void gc_policy_init (GcPolicy *policy, gint64 now);

/* @room is the time from @now to the end of the idle period: 0 or less outside one. */
GcPlan gc_policy_plan (GcPolicy *policy, const GcStatus *status, gint64 now, gint64 room);

/* Every event of the collector, whatever its cause. */
void gc_policy_note_event (GcPolicy *policy, const GcEvent *event);

/* A survey has ended. */
void gc_policy_note_survey (GcPolicy *policy, const GcSurveyReport *report, gint64 now);

/* gc_scope_predict_whole(), before each plan. */
void gc_policy_note_whole_cost (GcPolicy *policy, gint64 cost);

/* The program has run, so it may have dropped references. */
void gc_policy_note_activity (GcPolicy *policy, gint64 now);

/* The system is short of memory. */
void gc_policy_note_pressure (GcPolicy *policy, gint64 now);

typedef enum
{
  GC_OUTCOME_POSTPONED, /* nothing could be done */
  GC_OUTCOME_PROGRESS,
  GC_OUTCOME_DONE, /* no work of this kind is left */
} GcOutcome;

/* What came of a plan that was ready. */
void gc_policy_note_outcome (GcPolicy *policy, GcWork work, GcOutcome outcome, gint64 now);
