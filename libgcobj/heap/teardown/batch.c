#include "heap/teardown/batch.h"

#include "heap/base/hooks.h"

void
gc_cell_set_condemned (GcCell *cell, gboolean condemned)
{
  GcBit bit = gc_bit_of (cell);

  gc_atomic_set (&bit.bits->condemned,
                 condemned ? bit.bits->condemned | bit.mask : bit.bits->condemned & ~bit.mask);
}

GcBatch *
gc_batch_new (guint8 id, GPtrArray *cells)
{
  GcBatch *batch = g_new0 (GcBatch, 1);
  guint n_entries = 0;

  for (guint i = 0; i < cells->len; i++)
    {
      GcInstance *instance = gc_cell_instance (gc_batch_read_on (cells, i));

      /* A suspect without a hold can go by its last unref. */
      if (instance == NULL)
        {
          gc_cell_set_condemned (cells->pdata[i], FALSE);
          continue;
        }
      gc_atomic_set (&instance->batch, id);
      cells->pdata[n_entries++] = instance;
    }
  g_ptr_array_set_size (cells, (int) n_entries);

  batch->id = id;
  batch->entries = cells;
  batch->released = g_ptr_array_new ();
  return batch;
}

void
gc_batch_free (GcBatch *batch)
{
  g_ptr_array_unref (batch->entries);
  g_ptr_array_unref (batch->released);
  g_clear_pointer (&batch->vouched, g_hash_table_unref);
  g_clear_pointer (&batch->edges, g_hash_table_unref);
  g_free (batch);
}

void
gc_batch_pardon (GcInstance *instance)
{
  gc_atomic_set (&instance->batch, GC_BATCH_NONE);

  /* It will be disposed again when it dies again, as any GObject is. */
  gc_instance_unset (instance,
                     GC_FLAG_DISPOSED | GC_FLAG_REVIVED | GC_FLAG_VOUCHED | GC_FLAG_ORDERED);
}

typedef struct
{
  GPtrArray *targets;
  GcEdgePass passes;
} Edges;

static void
edges_free (gpointer edges)
{
  g_ptr_array_unref (((Edges *) edges)->targets);
  g_free (edges);
}

void
gc_batch_add_edge (GcBatch *batch, gpointer from, gpointer to)
{
  Edges *edges;

  if (batch->edges == NULL)
    batch->edges = g_hash_table_new_full (NULL, NULL, NULL, edges_free);

  edges = g_hash_table_lookup (batch->edges, from);
  if (edges == NULL)
    {
      edges = g_new0 (Edges, 1);
      edges->targets = g_ptr_array_new ();
      g_hash_table_insert (batch->edges, from, edges);
    }
  g_ptr_array_add (edges->targets, to);
}

void
gc_batch_follow_edges (
    GcBatch *batch,
    gpointer from,
    GcEdgePass pass,
    void (*func) (GcBatch *batch, gpointer target, gboolean is_entry, gpointer data),
    gpointer data)
{
  Edges *edges = batch->edges != NULL ? g_hash_table_lookup (batch->edges, from) : NULL;

  if (edges == NULL || (edges->passes & pass) != 0)
    return;

  edges->passes |= pass;
  for (guint i = 0; i < edges->targets->len; i++)
    {
      gpointer target = edges->targets->pdata[i];

      func (batch, target, batch->vouched != NULL && g_hash_table_contains (batch->vouched, target),
            data);
    }
}

/* What a rescue has yet to spread from. */
typedef struct
{
  GPtrArray *entries;
  GPtrArray *owners; /* of counted references: entries that are not disposed, and groups' nodes */
} Rescue;

static void
rescue_one (GcBatch *batch, GcInstance *instance, gpointer data)
{
  Rescue *rescue = data;

  if (batch->rescued != NULL && gc_instance_has (instance, GC_FLAG_VOUCHED))
    batch->rescued (&instance->object, batch->rescued_data);
  if (batch->edges != NULL && !gc_instance_has (instance, GC_FLAG_DISPOSED))
    g_ptr_array_add (rescue->owners, instance);
  gc_batch_pardon (instance);
  g_ptr_array_add (rescue->entries, instance);
}

static void
rescue_owned (GcBatch *batch, gpointer target, gboolean is_entry, gpointer data)
{
  if (!is_entry)
    g_ptr_array_add (((Rescue *) data)->owners, target);
  else if (gc_batch_has (batch, target))
    rescue_one (batch, target, data);
}

static gpointer
pop (GPtrArray *array)
{
  return g_ptr_array_steal_index (array, array->len - 1);
}

static void
rescue_from (GcBatch *batch, GcInstance *instance, gboolean with_itself)
{
  g_autoptr (GPtrArray) entries = g_ptr_array_new ();
  g_autoptr (GPtrArray) owners = g_ptr_array_new ();
  Rescue rescue = { entries, owners };

  if (with_itself)
    rescue_one (batch, instance, &rescue);
  else
    g_ptr_array_add (entries, instance);

  while (entries->len + owners->len > 0)
    if (entries->len > 0)
      gc_batch_foreach_referent (batch, pop (entries), rescue_one, &rescue);
    else
      gc_batch_follow_edges (batch, pop (owners), GC_EDGE_PASS_RESCUE, rescue_owned, &rescue);
}

void
gc_batch_rescue (GcBatch *batch, GObject *object)
{
  if (gc_batch_has (batch, (GcInstance *) object))
    rescue_from (batch, (GcInstance *) object, TRUE);
}

gboolean
gc_batch_contains (GcBatch *batch, GObject *object)
{
  return gc_object_is_managed (object) && gc_batch_has (batch, (GcInstance *) object);
}

void
gc_batch_vouch (GcBatch *batch, GObject *object)
{
  if (batch->vouched == NULL)
    batch->vouched = g_hash_table_new (NULL, NULL);
  g_hash_table_add (batch->vouched, object);
  gc_instance_set ((GcInstance *) object, GC_FLAG_VOUCHED);
}

static gboolean
is_alive_at_confirmation (GcInstance *instance)
{
  if (!gc_instance_has (instance, GC_FLAG_VOUCHED))
    return gc_batch_is_revived (instance, 1);
  return gc_instance_has (instance, GC_FLAG_REVIVED) ||
         gc_atomic_load (&instance->hold) >= GC_HOLD_GUARDED;
}

void
gc_batch_settle (GcBatch *batch, GcBatchFunc rescued, gpointer user_data)
{
  batch->rescued = rescued;
  batch->rescued_data = user_data;

  for (guint i = 0; i < batch->entries->len; i++)
    if (is_alive_at_confirmation (gc_batch_read_on (batch->entries, i)))
      gc_batch_rescue (batch, batch->entries->pdata[i]);
}

void
gc_batch_end_confirmation (GcBatch *batch)
{
  GPtrArray *entries = batch->entries;
  guint n_kept = 0, n_to_dispose = 0;

  batch->rescued = NULL;
  for (guint i = 0; i < entries->len; i++)
    {
      GcInstance *instance = gc_batch_read_on (entries, i);

      if (!gc_batch_has (batch, instance))
        {
          if (batch->vouched != NULL)
            g_hash_table_remove (batch->vouched, instance);
          gc_cell_set_condemned (gc_cell_of (instance), FALSE);
          continue;
        }

      /* The groups have it pinned, and hold the lock that a toggle would wait for. */
      if (instance->hold != GC_HOLD_HELD)
        {
          g_object_ref (instance);
          gc_atomic_release (&instance->hold, GC_HOLD_HELD);
        }
      if (gc_instance_has (instance, GC_FLAG_WEAK_TARGET))
        gc_group_hooks->clear_weak (&instance->object);

      if (n_to_dispose < 2 && gc_batch_needs_dispose (instance))
        n_to_dispose++;
      entries->pdata[n_kept++] = instance;
    }

  g_ptr_array_set_size (entries, (int) n_kept);
  batch->needs_order = n_to_dispose > 1;
}

/* An object that is disposed, and referenced but not stored, is left to counting. */
static void
give_up (GcBatch *batch, GcInstance *instance)
{
  /* If the groups explained its references, it is not revived: they are merely slow to go. */
  gboolean is_dead = gc_instance_has (instance, GC_FLAG_VOUCHED);

  gc_batch_pardon (instance);
  if (is_dead)
    gc_instance_set (instance, GC_FLAG_DISPOSED);
  gc_atomic_set (&instance->hold, GC_HOLD_NONE);
  g_ptr_array_add (batch->released, instance);
}

gboolean
gc_batch_recheck (GcBatch *batch)
{
  g_autoptr (GPtrArray) referenced = g_ptr_array_new ();
  g_autoptr (GPtrArray) observable = g_ptr_array_new ();

  for (guint i = 0; i < batch->entries->len; i++)
    {
      GcInstance *instance = gc_batch_read_on (batch->entries, i);
      gboolean is_disposed = gc_instance_has (instance, GC_FLAG_DISPOSED);

      if (!gc_batch_has (batch, instance))
        continue;

      if (!gc_batch_is_revived (instance, 1))
        {
          if (!is_disposed &&
              gc_instance_fate (instance, gc_instance_layout (instance)) != GC_FATE_PLAIN)
            g_ptr_array_add (observable, instance);
        }
      else if (!is_disposed || gc_batch_is_revived (instance, G_MAXUINT))
        gc_batch_rescue (batch, &instance->object);
      else
        {
          rescue_from (batch, instance, FALSE);
          g_ptr_array_add (referenced, instance);
        }
    }

  for (guint i = 0; i < observable->len; i++)
    if (gc_batch_has (batch, observable->pdata[i]))
      return FALSE;

  for (guint i = 0; i < referenced->len; i++)
    if (gc_batch_has (batch, referenced->pdata[i]))
      give_up (batch, referenced->pdata[i]);
  return TRUE;
}
