#include "groups/node.h"

#include "gc-object.h"
#include "groups/bridge-list.h"
#include "groups/edge.h"
#include "groups/ephemeron.h"
#include "groups/registry.h"
#include "heap/walk.h"
#include "heap/base/world.h"

void
gc_visitor_visit_edge (GcVisitor *visitor, const GcEdgeInfo *edge)
{
  GObject *object = edge->kind == NULL ? edge->target : NULL;

  if (edge->target != NULL && (object == NULL || g_atomic_int_get (&object->ref_count) > 0))
    visitor->func (edge, visitor->user_data);
}

gboolean
gc_visitor_wants_names (GcVisitor *visitor)
{
  return visitor->wants_names;
}

static void
visit_field (const GcRef *ref, gpointer visitor)
{
  GcEdgeInfo info = { .target = ref->target, .name = ref->name, .is_field = TRUE };

  if (ref->kind != GC_REF_FOREIGN)
    return;

  if (ref->index >= 0)
    {
      info.name = NULL;
      info.role = GC_EDGE_ELEMENT;
      info.index = ref->index;
    }
  gc_visitor_visit_edge (visitor, &info);
}

void
gc_node_visit_edges (gpointer node, const GcNodeKind *kind, GcVisitor *visitor)
{
  GcRecord *record;

  if (kind != NULL)
    {
      kind->trace (node, visitor);
      return;
    }

  if (gc_walk_is_managed (node))
    {
      GcObjectClass *klass = GC_OBJECT_GET_CLASS (node);

      if (gc_walk_has_foreign (node))
        gc_walk_refs (node, visit_field, visitor);
      if (klass->trace != NULL)
        klass->trace (node, visitor);
    }

  gc_registry_trace (node, visitor);

  record = gc_record_peek (node);
  if (record != NULL)
    {
      gc_edges_trace (record, visitor);
      gc_ephemerons_trace_key (record, visitor);
    }
}

gboolean
gc_node_is_leaf (GObject *object)
{
  return !gc_registry_has_tracer (G_OBJECT_TYPE (object)) && gc_record_peek (object) == NULL;
}

void
gc_node_trace (gpointer node, const GcNodeKind *kind, GcEdgeFunc func, gpointer user_data)
{
  GcVisitor visitor = { func, user_data, TRUE };

  gc_node_visit_edges (node, kind, &visitor);
}

gsize
gc_node_count (gpointer node, const GcNodeKind *kind)
{
  GObject *object = node;
  gboolean is_held;

  if (kind != NULL)
    return kind->count (node);

  /* The hold is read first: if it arrives in between, the count errs on the high side. */
  is_held = gc_walk_is_managed (object) && gc_walk_is_held (object);
  return g_atomic_int_get (&object->ref_count) - is_held + gc_registry_keeps (object);
}

char *
gc_node_describe (gpointer node, const GcNodeKind *kind)
{
  return kind != NULL ? kind->describe (node) : g_strdup (G_OBJECT_TYPE_NAME (node));
}

GPtrArray *
gc_ref_watched (void)
{
  GPtrArray *objects = g_ptr_array_new_with_free_func (g_object_unref);

  gc_world_stop ();
  for (guint slot = 1; slot < gc_records_end (); slot++)
    {
      GcRecord *record = gc_records_at (slot);
      GObject *object = record != NULL ? gc_bridges_get_weak_ref (&record->watch) : NULL;

      if (object != NULL)
        g_ptr_array_add (objects, object);
    }
  gc_world_resume ();
  return objects;
}
