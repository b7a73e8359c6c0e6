#include "gc-group.h"

#include "groups/edge.h"
#include "heap/collector.h"

/**
 * GcGroup:
 *
 * A set of objects that live and die together: if one member is live, all are.
 *
 * Members may be any objects, and may be in several groups. A reference to the group keeps them
 * alive too, so drop it once they are added. The last unref of a member frees nothing; a full
 * collection frees them all.
 */

/* The group and each member own each other, with ordinary edges. */
struct _GcGroup
{
  GObject parent_instance;
  GHashTable *members; /* to their Membership; under gc_records_lock() */
};

typedef struct
{
  GcEdge edge; /* from the group to the member */
  GObject *member;
  GcEdge *back;
} Membership;

G_DEFINE_FINAL_TYPE (GcGroup, gc_group, G_TYPE_OBJECT)

static void
cut_membership (GcEdge *edge, GObject *owner)
{
  gc_group_remove (GC_GROUP (owner), ((Membership *) edge)->member);
}

static void
cut_back_edge (GcEdge *edge, GObject *owner)
{
  gc_edge_drop_target (edge);
}

static const GcEdgeClass membership_class = { sizeof (Membership), GC_EDGE_MEMBER, cut_membership };
static const GcEdgeClass back_class = { sizeof (GcEdge), GC_EDGE_MEMBER, cut_back_edge };

static void
membership_free (gpointer data)
{
  Membership *membership = data;
  GcEdge *back = membership->back;

  gc_edge_detach (&membership->edge);
  gc_edge_detach (back);
}

static void
gc_group_dispose (GObject *object)
{
  GcGroup *self = GC_GROUP (object);
  GList *memberships;

  gc_records_lock ();
  memberships = g_hash_table_get_values (self->members);
  g_hash_table_remove_all (self->members);
  gc_records_unlock ();
  g_list_free_full (memberships, membership_free);

  G_OBJECT_CLASS (gc_group_parent_class)->dispose (object);
}

static void
gc_group_finalize (GObject *object)
{
  g_hash_table_unref (GC_GROUP (object)->members);

  G_OBJECT_CLASS (gc_group_parent_class)->finalize (object);
}

static void
gc_group_class_init (GcGroupClass *klass)
{
  G_OBJECT_CLASS (klass)->dispose = gc_group_dispose;
  G_OBJECT_CLASS (klass)->finalize = gc_group_finalize;
}

static void
gc_group_init (GcGroup *self)
{
  self->members = g_hash_table_new (NULL, NULL);
}

/**
 * gc_group_new:
 *
 * Makes an empty group.
 *
 * Returns: (transfer full): the group
 */
GcGroup *
gc_group_new (void)
{
  return g_object_new (GC_TYPE_GROUP, NULL);
}

/**
 * gc_group_add:
 * @group: a group
 * @object: (type GObject): any other object
 *
 * Makes @object a member, unless it is one already. Like an allocation, this call may collect.
 */
void
gc_group_add (GcGroup *group, gpointer object)
{
  Membership *membership;
  gboolean is_new;

  g_return_if_fail (GC_IS_GROUP (group));
  g_return_if_fail (G_IS_OBJECT (object));
  g_return_if_fail (object != group);

  membership = gc_edge_attach (&membership_class, G_OBJECT (group), "member", object);
  membership->member = object;
  membership->back = gc_edge_attach (&back_class, object, "group", G_OBJECT (group));

  gc_records_lock ();
  is_new = !g_hash_table_contains (group->members, object);
  if (is_new)
    g_hash_table_insert (group->members, object, membership);
  gc_records_unlock ();

  if (!is_new)
    membership_free (membership);
  gc_collector_poll ();
}

/**
 * gc_group_remove:
 * @group: a group
 * @object: (type GObject): an object
 *
 * Takes @object out of @group. If nothing else references it, it is freed at once.
 *
 * Returns: whether it was a member
 */
gboolean
gc_group_remove (GcGroup *group, gpointer object)
{
  gpointer membership = NULL;

  g_return_val_if_fail (GC_IS_GROUP (group), FALSE);
  g_return_val_if_fail (G_IS_OBJECT (object), FALSE);

  gc_records_lock ();
  g_hash_table_steal_extended (group->members, object, NULL, &membership);
  gc_records_unlock ();

  if (membership == NULL)
    return FALSE;

  membership_free (membership);
  return TRUE;
}
