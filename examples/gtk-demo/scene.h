/* The model: a graph that is full of cycles, and that no code ever takes apart. */
#pragma once

#include <gcobj.h>

#define MAX_STARS 10

G_DECLARE_FINAL_TYPE (DemoStar, demo_star, DEMO, STAR, GcObject)
G_DECLARE_FINAL_TYPE (DemoConstellation, demo_constellation, DEMO, CONSTELLATION, GcObject)
G_DECLARE_FINAL_TYPE (DemoScene, demo_scene, DEMO, SCENE, GcObject)

/* Where a constellation is at any time. Places are fractions of the sky, and times are seconds. */
typedef struct
{
  double born;
  double x, y;
  double dx, dy;
  double spin;
  double hue;
} Orbit;

struct _DemoStar
{
  GcObject parent_instance;
  GC_FIELD (DemoStar *, next); /* the stars of a constellation form a ring */
  GC_FIELD (DemoStar *, link); /* across it, or NULL */
  float x, y;                  /* from its centre, up to 1 */
};

struct _DemoConstellation
{
  GcObject parent_instance;
  GC_FIELD (DemoScene *, scene);
  GC_FIELD (DemoStar *, first);
  Orbit orbit;
};

/* It emits "dropped" with a constellation that it is about to let go of. */
struct _DemoScene
{
  GcObject parent_instance;
  GC_FIELD (GcArray *, constellations); /* oldest first */
  GC_FIELD (GcArray *, dust);           /* rings too many to draw */
  double time;
  double spawned;
};

DemoScene *demo_scene_new (guint n_live);

/* Moves on to @time, and replaces @churn objects of the dust. */
void demo_scene_advance (DemoScene *self, double time, guint churn);
