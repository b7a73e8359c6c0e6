#include "groups/node.h"

#include "gc-object.h"
#include "groups/bridge-list.h"
#include "groups/edge.h"
#include "groups/ephemeron.h"
#include "groups/thresholds.h"
#include "groups/registry.h"
#include "heap/walk.h"
#include "heap/base/world.h"

static gboolean
wants_only_elements (const GcVisitor *visitor)
{
  return visitor->range != NULL && visitor->range->n_wanted > 0;
}

void
gc_visitor_visit_edge (GcVisitor *visitor, const GcEdgeInfo *edge)
{
  GObject *object = edge->kind == NULL ? edge->target : NULL;

  if (edge->target != NULL && !wants_only_elements (visitor) &&
      (object == NULL || g_atomic_int_get (&object->ref_count) > 0))
    visitor->func (edge, visitor->user_data);
}

/* A second large container of the same node counts among its other edges. */
void
gc_visitor_visit_elements (GcVisitor *visitor,
                           gpointer container,
                           gsize length,
                           GcElementsFunc func)
{
  GcElementRange *range = visitor->range;
  GcVisitor plain = { visitor->func, visitor->user_data, visitor->wants_names };
  gsize position = 0;

  if (range != NULL && !range->is_met && length > gc_thresholds.large_container)
    {
      range->is_met = TRUE;
      range->has_more =
          range->n_wanted == 0 || func (container, &range->position, range->n_wanted, &plain);
    }
  else if (!wants_only_elements (visitor))
    func (container, &position, G_MAXSIZE, &plain);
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

GObject *
gc_node_get_object (gpointer node, const GcNodeKind *kind)
{
  if (kind == NULL)
    return node;
  return kind->get_object != NULL ? kind->get_object (node) : NULL;
}

GcOpenness
gc_node_get_openness (gpointer node, const GcNodeKind *kind)
{
  GObject *object = gc_node_get_object (node, kind);
  const GcClosable *closable =
      object != NULL ? gc_registry_find_closable (G_OBJECT_TYPE (object)) : NULL;

  if (closable == NULL)
    return GC_NOT_CLOSABLE;
  return closable->is_open (object) ? GC_OPEN : GC_CLOSED;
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
  gsize position = G_MAXSIZE;
  GObject *object;

  gc_world_stop ();
  while ((object = gc_seed_set_next (gc_records_get_watched (), &position)) != NULL)
    {
      GcRecord *record = gc_record_peek (object);

      if (record != NULL && gc_bridges_get_weak_ref (&record->watch) != NULL)
        g_ptr_array_add (objects, object);
    }
  gc_world_resume ();
  return objects;
}
