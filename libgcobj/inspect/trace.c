#include "inspect/trace.h"

#include <stdio.h>
#ifdef HAVE_SYSPROF
#include <sysprof-capture.h>
#endif

#include "heap/base/debug.h"
#include "heap/base/events.h"
#include "heap/walk.h"

/* The stretches of work that make up a collection, as far as its final pause. */
typedef struct
{
  GcCause cause;
  guint n_steps;
  gint64 total_ns;
  gint64 longest_ns;
} Collection;

static const char *const cause_names[] = {
  [GC_CAUSE_ALLOCATION] = "allocation",
  [GC_CAUSE_IDLE] = "idle",
  [GC_CAUSE_REQUEST] = "request",
};

static gint64 origin_ns;
static Collection full;

static void
add_step (Collection *collection, const GcEvent *event)
{
  collection->n_steps++;
  collection->total_ns += event->duration_ns;
  collection->longest_ns = MAX (collection->longest_ns, event->duration_ns);
}

/* Integers alone, whatever the locale; and not g_printerr(), whose handler is user code. */
static void
print_line (const char *kind, const Collection *collection, const GcEvent *last)
{
  gsize heap_size = 0;

  for (GcSpace space = 0; space < GC_N_SPACES; space++)
    heap_size += gc_space_size (space);

  (void) fprintf (stderr,
                  "gcobj: at=%" G_GINT64_FORMAT "ms kind=%s cause=%s time=%" G_GINT64_FORMAT
                  "us steps=%u longest=%" G_GINT64_FORMAT "us threads=%u survived=%" G_GSIZE_FORMAT
                  "KiB heap=%" G_GSIZE_FORMAT "KiB\n",
                  (last->start_ns + last->duration_ns - origin_ns) / 1000000, kind,
                  cause_names[collection->cause], collection->total_ns / 1000, collection->n_steps,
                  collection->longest_ns / 1000, last->n_threads, last->survived / 1024,
                  heap_size / 1024);
}

static void
print_collections (const GcEvent *event, gpointer user_data)
{
  Collection young = { event->cause };

  switch (event->work)
    {
    case GC_WORK_SCAVENGE:
      add_step (&young, event);
      print_line ("young", &young, event);
      break;
    case GC_WORK_START:
      full = (Collection){ event->cause };
      add_step (&full, event);
      break;
    case GC_WORK_SURVEY:
    case GC_WORK_MARK:
      add_step (&full, event);
      break;
    case GC_WORK_FINISH:
      add_step (&full, event);
      print_line ("full", &full, event);
      break;
    default:
      break;
    }
}

#ifdef HAVE_SYSPROF
static void
add_mark (const GcEvent *event, gpointer user_data)
{
  sysprof_collector_mark_printf (event->start_ns, event->duration_ns, "GcObj",
                                 gc_work_name (event->work),
                                 "cause=%s examined=%" G_GSIZE_FORMAT " survived=%" G_GSIZE_FORMAT,
                                 cause_names[event->cause], event->examined, event->survived);
}
#endif

void
gc_trace_init (void)
{
  if (gc_debug_flags & GC_DEBUG_TRACE)
    {
      origin_ns = gc_now_ns ();
      gc_events_listen (print_collections, NULL);
    }

#ifdef HAVE_SYSPROF
  /* Sysprof sets it for the program that it starts, and marks reach it in no other way. */
  if (g_getenv ("SYSPROF_CONTROL_FD") != NULL)
    gc_events_listen (add_mark, NULL);
#endif
}
