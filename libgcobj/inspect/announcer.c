#include "inspect/announcer.h"

#include "heap/collector.h"
#include "idle/idle.h"

/* Not starved by ordinary sources, and shared with none, whose dispatch would pass for ours. */
#define PRIORITY (G_PRIORITY_DEFAULT - 7)

static const GcAudience *audience;

/* Heap's thread. */
static GQueue news = G_QUEUE_INIT;
static gboolean announcing;

void
gc_announcer_note (const GcEvent *event)
{
  const GcAudience *known = g_atomic_pointer_get (&audience);
  gboolean is_full = event->work == GC_WORK_FINISH;

  if ((is_full || event->work == GC_WORK_SCAVENGE) && known != NULL && known->is_wanted ())
    g_queue_push_tail (&news, GINT_TO_POINTER (is_full));
}

static gboolean
is_due (void)
{
  return news.length > 0 && !announcing && gc_collector_may_run_user_code ();
}

/* What a listener's own collections add waits for the next time, or this might never end. */
void
gc_announcer_deliver (void)
{
  for (guint n_left = news.length; n_left > 0 && is_due (); n_left--)
    {
      announcing = TRUE;
      audience->announce (GPOINTER_TO_INT (g_queue_pop_head (&news)));
      announcing = FALSE;
    }
}

static gboolean
source_prepare (GSource *source, int *timeout)
{
  return gc_idle_is_in_charge (source) && is_due ();
}

static gboolean
source_dispatch (GSource *source, GSourceFunc callback, gpointer user_data)
{
  if (gc_idle_is_in_charge (source))
    {
      gc_announcer_deliver ();
      gc_idle_claim_iteration ();
    }
  return G_SOURCE_CONTINUE;
}

static GSourceFuncs source_funcs = { source_prepare, NULL, source_dispatch };

void
gc_announcer_attach (GMainContext *context)
{
  g_autoptr (GSource) source = NULL;

  if (g_main_context_find_source_by_user_data (context, &news) != NULL)
    return;

  source = g_source_new (&source_funcs, sizeof (GSource));
  g_source_set_static_name (source, "[gcobj] GcHeap::collected");
  g_source_set_priority (source, PRIORITY);
  g_source_set_callback (source, NULL, &news, NULL);
  g_source_attach (source, context);
}

void
gc_announcer_start (const GcAudience *new_audience)
{
  g_atomic_pointer_set (&audience, new_audience);
  gc_announcer_attach (g_main_context_default ());
}
