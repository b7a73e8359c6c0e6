#include "scene.h"

#include <math.h>

#define DUST_RING 100
#define LIFETIME 4.0
#define SPAWN_INTERVAL 0.2

GC_DEFINE_FINAL_TYPE (DemoStar, demo_star, GC_TYPE_OBJECT)
GC_DEFINE_FINAL_TYPE (DemoConstellation, demo_constellation, GC_TYPE_OBJECT)
GC_DEFINE_FINAL_TYPE (DemoScene, demo_scene, GC_TYPE_OBJECT)

static guint dropped_signal;

static void
demo_star_class_init (DemoStarClass *klass)
{
  GcObjectClass *gc_class = GC_OBJECT_CLASS (klass);
  GType star = G_TYPE_FROM_CLASS (klass);

  gc_object_class_add_field (gc_class, "next", star, G_STRUCT_OFFSET (DemoStar, next));
  gc_object_class_add_field (gc_class, "link", star, G_STRUCT_OFFSET (DemoStar, link));
}

static void
demo_star_init (DemoStar *self)
{
}

static void
demo_constellation_class_init (DemoConstellationClass *klass)
{
  GcObjectClass *gc_class = GC_OBJECT_CLASS (klass);

  gc_object_class_add_field (gc_class, "scene", demo_scene_get_type (),
                             G_STRUCT_OFFSET (DemoConstellation, scene));
  gc_object_class_add_field (gc_class, "first", demo_star_get_type (),
                             G_STRUCT_OFFSET (DemoConstellation, first));
}

static void
demo_constellation_init (DemoConstellation *self)
{
}

static void
demo_scene_class_init (DemoSceneClass *klass)
{
  GcObjectClass *gc_class = GC_OBJECT_CLASS (klass);

  gc_object_class_add_field (gc_class, "constellations", GC_TYPE_ARRAY,
                             G_STRUCT_OFFSET (DemoScene, constellations));
  gc_object_class_add_field (gc_class, "dust", GC_TYPE_ARRAY, G_STRUCT_OFFSET (DemoScene, dust));

  dropped_signal = g_signal_new ("dropped", G_TYPE_FROM_CLASS (klass), G_SIGNAL_RUN_LAST, 0, NULL,
                                 NULL, NULL, G_TYPE_NONE, 1, demo_constellation_get_type ());
}

static void
demo_scene_init (DemoScene *self)
{
  gc_take_field (self, &self->constellations, gc_array_new (demo_constellation_get_type ()));
  gc_take_field (self, &self->dust, gc_array_new (demo_star_get_type ()));
}

static DemoStar *
new_ring (guint length)
{
  DemoStar *first = gc_object_new (demo_star_get_type ());
  DemoStar *last = first;

  for (guint i = 1; i < length; i++, last = last->next)
    gc_take_field (last, &last->next, gc_object_new (demo_star_get_type ()));
  gc_set_field (last, &last->next, first);

  return first;
}

static void
spawn_constellation (DemoScene *self)
{
  DemoConstellation *constellation = gc_object_new (demo_constellation_get_type ());
  int n_stars = g_random_int_range (5, MAX_STARS + 1);
  double serial = self->spawned / SPAWN_INTERVAL;
  DemoStar *star;

  /* Irrational steps spread them evenly over the sky and the colours. */
  constellation->orbit = (Orbit){
    .born = self->spawned,
    .x = 0.06 + 0.88 * fmod (serial * 0.618034, 1),
    .y = 0.16 + 0.68 * fmod (serial * 0.414214, 1),
    .dx = g_random_double_range (-0.006, 0.006),
    .dy = g_random_double_range (-0.012, 0.012),
    .spin = g_random_double_range (-0.8, 0.8),
    .hue = fmod (serial * 0.267949, 1),
  };
  gc_set_field (constellation, &constellation->scene, self);
  gc_take_field (constellation, &constellation->first, new_ring (n_stars));

  star = constellation->first;
  for (int i = 0; i < n_stars; i++, star = star->next)
    {
      double radius = g_random_double_range (0.5, 1);

      star->x = (float) (radius * cos (2 * G_PI * i / n_stars));
      star->y = (float) (radius * sin (2 * G_PI * i / n_stars));
      if (g_random_int_range (0, 3) == 0)
        gc_set_field (star, &star->link, star->next->next->next);
    }

  gc_array_append_take (self->constellations, constellation);
}

DemoScene *
demo_scene_new (guint n_live)
{
  DemoScene *self = gc_object_new (demo_scene_get_type ());

  for (guint i = 0; i < MAX (n_live / DUST_RING, 1); i++)
    gc_array_append_take (self->dust, new_ring (DUST_RING));

  return self;
}

void
demo_scene_advance (DemoScene *self, double time, guint churn)
{
  int n_rings = (int) gc_array_get_length (self->dust);

  /* A window that was hidden has no arrears to make up. */
  self->spawned = MAX (self->spawned, time - LIFETIME);
  for (self->time = time; self->spawned <= time; self->spawned += SPAWN_INTERVAL)
    spawn_constellation (self);

  while (gc_array_get_length (self->constellations) > 0)
    {
      DemoConstellation *oldest = gc_array_get (self->constellations, 0);

      if (oldest->orbit.born + LIFETIME > time)
        break;
      g_signal_emit (self, dropped_signal, 0, oldest);
      gc_array_remove (self->constellations, 0);
    }

  for (guint i = 0; i < churn / DUST_RING; i++)
    {
      g_autoptr (DemoStar) ring = new_ring (DUST_RING);

      gc_array_replace (self->dust, g_random_int_range (0, n_rings), ring);
    }
}
