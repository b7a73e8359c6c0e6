#include "groups/edge.h"

#include "object/gc-object-private.h"
#include "heap/teardown/hold.h"

gpointer
gc_edge_attach (const GcEdgeClass *klass, GObject *owner, const char *name, GObject *target)
{
  GcEdge *edge = g_atomic_rc_box_alloc0 (klass->size);

  gc_init ();
  edge->link.data = edge;
  edge->klass = klass;
  edge->owner = gc_record_ref (gc_record_watch (owner));
  edge->name = g_intern_string (name);
  edge->target = g_object_ref (target);

  gc_records_lock ();
  g_queue_push_tail_link (&edge->owner->edges, &edge->link);
  gc_records_unlock ();
  return edge;
}

static void
edge_clear (gpointer data)
{
  GcEdge *edge = data;

  if (edge->klass->clear != NULL)
    edge->klass->clear (edge);
  gc_record_unref (edge->owner);
}

GcEdge *
gc_edge_ref (GcEdge *edge)
{
  return g_atomic_rc_box_acquire (edge);
}

void
gc_edge_unref (GcEdge *edge)
{
  g_atomic_rc_box_release_full (edge, edge_clear);
}

void
gc_edge_drop_target (GcEdge *edge)
{
  GObject *target;

  gc_records_lock ();
  target = g_atomic_pointer_exchange (&edge->target, NULL);
  if (target != NULL)
    g_queue_unlink (&edge->owner->edges, &edge->link);
  gc_records_unlock ();

  if (target != NULL)
    gc_hold_drop_foreign (target);
}

void
gc_edge_detach (GcEdge *edge)
{
  gc_edge_drop_target (edge);
  gc_edge_unref (edge);
}

/* Cuts come in the order of the list, so turning it as it is searched keeps them linear. */
static GcEdge *
find_edge (GQueue *edges, gconstpointer wanted)
{
  for (guint i = 0; i < edges->length; i++)
    {
      GList *link = g_queue_pop_head_link (edges);

      g_queue_push_tail_link (edges, link);
      if (link->data == wanted)
        return gc_edge_ref (link->data);
    }
  return NULL;
}

static void
cut_edge (gpointer owner, gpointer data)
{
  GcRecord *record = gc_record_peek (owner);
  GcEdge *edge;

  gc_records_lock ();
  edge = find_edge (&record->edges, data);
  gc_records_unlock ();

  if (edge != NULL)
    {
      edge->klass->cut (edge, owner);
      gc_edge_unref (edge);
    }
}

static GcEdge *
first_edge (GcRecord *record)
{
  GcEdge *edge;

  gc_records_lock ();
  edge = record->edges.head != NULL ? gc_edge_ref (record->edges.head->data) : NULL;
  gc_records_unlock ();
  return edge;
}

void
gc_edges_cut_all (GObject *owner)
{
  GcRecord *record = gc_record_peek (owner);
  GcEdge *edge;

  while (record != NULL && (edge = first_edge (record)) != NULL)
    {
      edge->klass->cut (edge, owner);
      gc_edge_drop_target (edge);
      gc_edge_unref (edge);
    }
}

void
gc_edges_trace (GcRecord *owner, GcVisitor *visitor)
{
  for (GList *link = owner->edges.head; link != NULL; link = link->next)
    {
      GcEdge *edge = link->data;
      GcEdgeInfo info = {
        .target = edge->target,
        .name = edge->name,
        .role = edge->klass->role,
        .cut = cut_edge,
        .cut_data = edge,
      };

      gc_visitor_visit_edge (visitor, &info);
    }
}
