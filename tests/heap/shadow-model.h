/* A graph of real objects, and beside it a shadow graph that says which of them must be alive.
 *
 * One recursive lock covers the model. It is held across each change to the real graph, so the
 * mutators take turns with one another, but not with the collector.
 */
#pragma once

#include "support.h"

#define N_EDGES 2

typedef struct _Shadow Shadow;

struct _Shadow
{
  GType type;
  GObject *object; /* dangles once the object is dead */
  GWeakRef weak_ref;
  TestFate fate;
  Shadow *edges[N_EDGES];
  char *name;
  guint n_revivals; /* references taken while it may have been garbage; see model_adopt_revived() */
  gboolean is_disposing; /* by g_object_run_dispose() */
  guint mark;
};

void model_init (guint32 seed);
void model_lock (void);
void model_unlock (void);

/* The rest needs the lock. */

guint model_random (guint n_choices);
guint model_count_roots (void);

/* These three return a shadow with one more root, for the caller to drop or leave. */
Shadow *model_new (GType type);
Shadow *model_pick (void);
Shadow *model_hold (Shadow *reachable);

void model_drop (Shadow *shadow);
void model_drop_any (void);

/* Consumes a root of @to, which may be NULL. */
void model_link (Shadow *from, guint edge, Shadow *to);
void model_rename (Shadow *shadow);
void model_run_dispose (Shadow *shadow);

/* Takes a reference from the GWeakRef of any object, garbage or not. */
void model_revive_any (void);

/* Makes roots of the revived objects. Until then the mutators keep off them, since teardown may go
 * on around them. For the heap's thread, when no teardown is pending. */
void model_adopt_revived (void);

/* Collects, and checks that exactly what the shadow graph keeps is left, and whole. @n_others is
 * the number of TestNode instances outside the model. */
void model_check (gsize n_others);

/* Drops everything, and checks that all of it goes. */
void model_finish (void);
