/* A record of the latest frames, and of the collector's work around them. Times are in
 * milliseconds from the start of a frame. */
#pragma once

#include <gtk/gtk.h>

#define N_RECORDED 300
#define MAX_SLICES 24

typedef struct
{
  double start, end;
  gboolean is_idle;
} Slice;

typedef struct
{
  double painted;
  double next_frame;
  double heap_mib;
  int n_slices;
  Slice slices[MAX_SLICES];
} Frame;

typedef struct
{
  guint n_frames;
  guint n_late;
  double idle_ms, forced_ms;
  double longest_forced_ms;
} Totals;

typedef struct
{
  Frame frames[N_RECORDED];
  guint n_begun;
  gint64 begun_at;
  double refresh_ms;
  Totals totals; /* the caller may zero them */
} Recorder;

/* @recorder starts zeroed. It has to outlive @clock, and any collection. */
void recorder_start (Recorder *recorder, GdkFrameClock *clock);

/* The complete frame @age before the latest one, or NULL. */
const Frame *recorder_get_frame (const Recorder *recorder, guint age);

/* A line of text on the totals. */
char *recorder_describe (const Recorder *recorder);
