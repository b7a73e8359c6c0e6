/* Real pipelines that own themselves, through one of GStreamer's kinds of callback. */
#pragma once

#include <gst/app/app.h>

#include "walk.h"

typedef struct
{
  const char *name;
  /* Sets a callback that owns @pipeline, and that counts its calls there. */
  void (*attach) (GstElement *pipeline);
} Callback;

extern const Callback callbacks[];
extern const guint n_callbacks;

/* An endless source, a queue inside a bin, and a sink that drops what it gets. The collector
 * watches it, and the caller owns it. */
GstElement *player_new (TestFate *fate);

/* The part of that name, with no reference. */
gpointer player_peek (GstElement *pipeline, const char *name);

/* Returns once @pipeline is in @state. */
void player_go (GstElement *pipeline, GstState state);

/* Returns once a callback of a playing @pipeline has been called again. */
void player_wait_for_call (GstElement *pipeline);

/* Collects until @fate, which is that of @object, is dead. */
void assert_freed (gpointer object, TestFate *fate);
