/* How long the collector's work takes, learnt from its events. Predictions are in microseconds. */
#pragma once

#include "heap/base/events.h"

/* A moving average of time per byte. Long stretches of work weigh more than short ones, whose time
 * is mostly overhead. */
typedef struct
{
  double ns;
  double bytes;
} GcRate;

typedef struct
{
  GcRate scavenge;
  GcRate mark;
  GcRate finish;
  double survival; /* the share of the nursery that a young collection finds alive */
  double start_ns;
} GcSpeeds;

void gc_speeds_init (GcSpeeds *speeds);
void gc_speeds_record (GcSpeeds *speeds, const GcEvent *event);

gint64 gc_speeds_predict_scavenge (const GcSpeeds *speeds, gsize young_size);
gint64 gc_speeds_predict_start (const GcSpeeds *speeds);
gint64 gc_speeds_predict_marking (const GcSpeeds *speeds, gsize size);
gint64 gc_speeds_predict_finish (const GcSpeeds *speeds, gsize unmarked_size);
