#include "probe/role-tracer.h"

#include <gio/gio.h>

#include "gc-object.h"
#include "groups/node.h"
#include "groups/record.h"
#include "probe/callers.h"
#include "probe/other-threads.h"

typedef enum
{
  READ_ALL,
  READ_STEADY,    /* for a collection, while the library is midway */
  READ_CAREFULLY, /* for an inspection then, which frees nothing on what it finds */
} Reading;

typedef struct
{
  GObject *object;
  GcVisitor *visitor;
  GcRoleFunc func;
  gpointer user_data;
  const GcRole *role;
} Trace;

/* Most of a survey's time goes to cache misses, so an object's targets are fetched together. */
#define BATCH_SIZE 16

typedef struct
{
  GcVisitor *visitor;
  guint length;
  const GcRole *roles[BATCH_SIZE];
  GObject *targets[BATCH_SIZE];
} Batch;

GcVisitor *
gc_role_get_visitor (gpointer user_data)
{
  return ((Trace *) user_data)->visitor;
}

static void
report (gpointer target, gpointer user_data)
{
  const Trace *trace = user_data;

  if (trace->role->owns == NULL || trace->role->owns (trace->object, target))
    trace->func (trace->role, target, trace->user_data);
}

static void
trace_owner (const GcOwner *owner, Reading reading, Trace *trace)
{
  for (guint i = 0; i < owner->paths->len; i++)
    {
      const GcRolePath *each = &g_array_index (owner->paths, GcRolePath, i);

      trace->role = each->role;
      if (reading == READ_ALL || each->role->is_steady)
        (each->role->trace ?: gc_path_follow) (&each->path, trace->object, report, trace);
      else if (reading == READ_CAREFULLY && each->role->trace == NULL)
        gc_path_follow_carefully (&each->path, trace->object, report, trace);
    }
}

void
gc_roles_trace (GObject *object, GcRoleFunc func, gpointer user_data)
{
  Trace trace = { object, NULL, func, user_data };

  for (GType type = G_OBJECT_TYPE (object); type != G_TYPE_OBJECT; type = g_type_parent (type))
    for (const GcOwner *owner = gc_owners_find (type); owner != NULL; owner = owner->namesake)
      if (owner->type != G_TYPE_INVALID)
        trace_owner (owner, READ_ALL, &trace);
}

static void
pass_on (const GcEdgeInfo *edge, gpointer visitor)
{
  GcEdgeInfo uncut = *edge;

  uncut.cut = NULL;
  gc_visitor_visit_edge (visitor, &uncut);
}

/* Whether @target's references can be reported as its owner's. They would be counted twice if it
 * were a node as well, as it is if anything else refers to it or it is watched. */
static gboolean
is_part_of_owner (const GcRole *role, GObject *target, GcVisitor *visitor)
{
  if (g_atomic_int_get (&target->ref_count) != 1)
    return FALSE;
  if (role->is_inner)
    return gc_record_peek (target) == NULL;

  /* With no qdata, an object has no handler that captures, no wrapper and no watch. */
  return role->is_minor && !gc_has_qdata (target) && !visitor->wants_names &&
         !GC_IS_OBJECT (target);
}

static void
visit (const GcRole *role, GObject *target, GcVisitor *visitor)
{
  if (is_part_of_owner (role, target, visitor))
    gc_node_visit_edges (target, NULL, &(GcVisitor){ pass_on, visitor, visitor->wants_names });
  else if (!role->is_inner)
    gc_visitor_visit_edge (
        visitor, &(GcEdgeInfo){ .target = target, .name = role->name, .is_tie = role->is_tie });
}

static void
flush (Batch *batch)
{
  for (guint i = 0; i < batch->length; i++)
    visit (batch->roles[i], batch->targets[i], batch->visitor);
  batch->length = 0;
}

static void
add_to_batch (const GcRole *role, GObject *target, gpointer user_data)
{
  Batch *batch = user_data;

  __builtin_prefetch (target, 1);
  __builtin_prefetch ((char *) target - 64);
  batch->roles[batch->length] = role;
  batch->targets[batch->length++] = target;
  if (batch->length == BATCH_SIZE)
    flush (batch);
}

/* A model, filter or sorter, whose change may spread to others that listen to it. */
static gboolean
has_listeners (GObject *object)
{
  for (GType type = G_OBJECT_TYPE (object); type != G_TYPE_OBJECT; type = g_type_parent (type))
    for (const GcOwner *owner = gc_owners_find (type); owner != NULL; owner = owner->namesake)
      if (!owner->needs_display)
        return TRUE;
  return G_IS_LIST_MODEL (object);
}

static gboolean
may_read (const GcOwner *owner, GObject *object)
{
  const GcLibrary *library = owner->library;

  return (!library->uses_toolkit || gc_library_get_toolkit () != NULL) &&
         !gc_other_threads_use (object) &&
         (owner->needs_display || !gc_other_threads_use_any (has_listeners)) &&
         (library->may_read == NULL || library->may_read (object));
}

void
gc_roles_tracer (GObject *object, GcVisitor *visitor, gpointer user_data)
{
  const GcOwner *owner = user_data;
  Reading reading = READ_ALL;
  Batch batch;

  if (owner->paths->len == 0 || !may_read (owner, object))
    return;
  if (gc_library_is_midway (owner->library))
    reading = visitor->wants_names ? READ_CAREFULLY : READ_STEADY;

  batch.visitor = visitor;
  batch.length = 0;
  trace_owner (owner, reading, &(Trace){ object, visitor, add_to_batch, &batch });
  flush (&batch);
}
