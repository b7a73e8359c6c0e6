/* What the Python tests need from C: a resident type, and the collector's controls. */
#pragma once

#include <gcobj.h>

#define FIXTURES_TYPE_NODE (fixtures_node_get_type ())

G_DECLARE_DERIVABLE_TYPE (FixturesNode, fixtures_node, FIXTURES, NODE, GcObject)

struct _FixturesNodeClass
{
  GcObjectClass parent_class;
};

void fixtures_step_collection (void);
gboolean fixtures_step_in_idle_time (gboolean is_whole);
guint64 fixtures_get_allocated (void);
void fixtures_pick_small_thresholds (guint32 seed);
void fixtures_toggle_when_finalized (GObject *object, GObject *toggled);
