#include "groups/core.h"

#include "groups/anchors.h"
#include "groups/liveness.h"
#include "groups/thresholds.h"

static gboolean
is_seed_dead (const GcGraph *graph, gpointer user_data)
{
  const GcCore *core = user_data;

  return !gc_graph_node (graph, core->seed)->is_live;
}

static gboolean
leads_to_kind (const GcCore *core, const GcNode *node)
{
  guint32 index = gc_graph_find (core->hints, node->address);

  return index != GC_NO_NODE && gc_graph_node (core->hints, index)->leads_to_kind;
}

/* Leaves on the stack only the new nodes that have to die inside their owner's dispose, and so
 * must be confirmed along with it. */
static void
sort_new_nodes (GcCore *core, guint32 owner_index, guint32 base)
{
  GcIndices *stack = &core->graph->untraced;
  const GcNode *owner = gc_graph_node (core->graph, owner_index);
  guint32 end = stack->length;

  stack->length = base;
  for (guint32 i = base; i < end; i++)
    {
      GcNode *node = gc_graph_node (core->graph, stack->at[i]);

      node->is_content = core->has_runtime && gc_anchors_is_content (node, owner, owner->is_known);
      node->is_known = node->is_content || gc_anchors_is_of_runtime (owner);
      if (node->is_content && !leads_to_kind (core, node))
        gc_vector_push (&core->branches, stack->at[i]);
      else if (node->is_content || gc_anchors_is_of_runtime (node))
        gc_vector_push (&core->line, stack->at[i]);
      else
        stack->at[stack->length++] = stack->at[i];
    }
}

static void
trace_node (GcCore *core, guint32 index)
{
  guint32 base = core->graph->untraced.length;

  core->has_runtime |= gc_anchors_is_of_runtime (gc_graph_node (core->graph, index));
  gc_graph_trace (core->graph, index);
  sort_new_nodes (core, index, base);
}

static void
trace_stack (GcCore *core)
{
  while (core->graph->untraced.length > 0)
    trace_node (core, gc_vector_pop (&core->graph->untraced));
}

static void
trace_large_containers (GcCore *core)
{
  GcGraph *graph = core->graph;

  for (guint32 end = graph->nodes.length; core->next_large < end; core->next_large++)
    if (gc_graph_node (graph, core->next_large)->is_large)
      gc_graph_trace_elements (graph, core->next_large, &(gsize){ 0 }, G_MAXSIZE);
}

static gboolean
has_large_container (const GcCore *core)
{
  for (guint32 i = core->next_large; i < core->graph->nodes.length; i++)
    if (gc_graph_node (core->graph, i)->is_large)
      return TRUE;
  return FALSE;
}

static gboolean
is_any_waiting (const GcCore *core)
{
  return core->line_head < core->line.length || core->branches.length > 0;
}

static guint32
take_waiting (GcCore *core)
{
  return core->line_head < core->line.length ? core->line.at[core->line_head++]
                                             : gc_vector_pop (&core->branches);
}

/* Admits no more. A runtime's object is still traced, in case it is a large container. */
static void
cut_short (GcCore *core)
{
  core->is_cut_short = TRUE;
  while (is_any_waiting (core))
    {
      guint32 index = take_waiting (core);

      if (gc_graph_node (core->graph, index)->is_content)
        gc_graph_mark (core->graph, index);
      else
        gc_graph_trace (core->graph, index);
    }
}

void
gc_core_trace (GcCore *core, guint32 seed)
{
  GcGraph *graph = core->graph;
  gsize first_limit = (gsize) seed + gc_thresholds.confirmation, limit = first_limit;
  gboolean has_line_run_out = FALSE;

  core->seed = core->next_large = seed;
  core->has_runtime = FALSE;
  for (trace_stack (core);; trace_stack (core))
    {
      gboolean is_waiting = is_any_waiting (core);

      /* The core is probably complete when the line first runs out. */
      if (!has_line_run_out && core->line_head == core->line.length)
        {
          has_line_run_out = TRUE;
          limit = first_limit;
        }

      if (is_waiting && graph->nodes.length < limit)
        trace_node (core, take_waiting (core));
      else if (!is_waiting && !has_large_container (core))
        return;
      else if (gc_graph_try (graph, is_seed_dead, core))
        break;
      else if (is_waiting)
        limit = 2 * (gsize) graph->nodes.length;
      else
        trace_large_containers (core);
    }

  cut_short (core);
}

/* What has not been confirmed may yet die with its owner, all in one slice. */
static GcGraph *
take_leftovers (GcGraph *graph)
{
  GcGraph *leftovers = gc_graph_new (0, NULL, NULL);

  for (guint32 i = 0; i < graph->nodes.length; i++)
    {
      GcNode *node = gc_graph_node (graph, i);

      if (node->is_live && node->is_content)
        {
          gc_graph_add_pinned (leftovers, node->address, NULL);
          node->is_pinned = FALSE;
        }
    }
  return leftovers;
}

GcGraph *
gc_core_finish (GcCore *core)
{
  g_free (core->line.at);
  g_free (core->branches.at);
  return core->is_cut_short && is_seed_dead (core->graph, core) ? take_leftovers (core->graph)
                                                                : NULL;
}
