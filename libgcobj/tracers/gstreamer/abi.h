/* The members of GStreamer's public structs that the tracers use. Its ABI has been the same since
 * 1.0, and gc_gst_check_abi() tries them on the running version. */
#pragma once

#include <glib-object.h>

#include "probe/library.h"

#define GC_GST_STATE_VOID_PENDING 0
#define GC_GST_STATE_NULL 1
#define GC_GST_STATE_READY 2
#define GC_GST_PAD_SRC 1
#define GC_GST_PAD_SINK 2
#define GC_GST_PAD_MODE_NONE 0

typedef struct
{
  GObject parent_instance;
  GMutex lock; /* guards the members of all these structs */
  gpointer name;
  gpointer parent;
  guint32 flags;
  gpointer control_bindings;
  guint64 control_times[2];
  gpointer reserved;
} GcGstObject;

typedef struct
{
  GcGstObject object;
  GRecMutex state_lock; /* held through a change of state */
  GCond state_cond;
  guint32 state_cookie;
  int target_state;
  int current_state;
  int next_state;
  int pending_state;
  int last_return;
  gpointer bus;
  gpointer clock;
  gint64 times[2];
  guint16 n_pads;
  GList *pads;
  gpointer rest[9];
} GcGstElement;

typedef struct
{
  GcGstElement element;
  int n_children;
  GList *children;
  gpointer unread[3];
  gboolean flags[3];
  gpointer provided_clock;
  gpointer clock_provider;
  gpointer rest[5];
} GcGstBin;

/* Only its beginning. */
typedef struct
{
  GcGstObject object;
  gpointer unread[2];
  int direction;
  GRecMutex stream_lock;
  gpointer task;
  GCond block_cond;
  GHookList probes;
  int mode;
  gpointer activation[6];
  gpointer peer;
} GcGstPad;

extern GcLibrary gc_gst_library;

#define GC_GST(function, result, parameters) GC_CALL (&gc_gst_library, function, result, parameters)

/* A new instance of the type of that name, which the caller owns. */
gpointer gc_gst_sample_new (const char *type);

/* Makes and drops a few objects, so GStreamer must be initialized. */
gboolean gc_gst_check_abi (void);
