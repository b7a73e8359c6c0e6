#include "sky.h"

#include <math.h>

#define RADIUS 34
#define GROW_TIME 0.4
#define BURST_TIME 0.6
#define MAX_GHOSTS 60

/* A copy of what there is to draw, which can outlast the objects. */
typedef struct
{
  Orbit orbit;
  int n_stars;
  graphene_point_t stars[MAX_STARS];
  int n_links;
  graphene_point_t links[MAX_STARS][2];
} Figure;

typedef struct
{
  Figure figure;
  gpointer constellation; /* a weak pointer */
  double dropped;
  double last_seen;
} Ghost;

typedef struct
{
  DemoScene *scene;
  GPtrArray *ghosts;
  guint n_collected;
} Sky;

static Figure
copy_figure (DemoConstellation *constellation)
{
  Figure figure = { .orbit = constellation->orbit };
  DemoStar *star = constellation->first;

  do
    {
      graphene_point_t place = { star->x, star->y };

      figure.stars[figure.n_stars++] = place;
      if (star->link != NULL)
        {
          figure.links[figure.n_links][0] = place;
          figure.links[figure.n_links++][1] = (graphene_point_t){ star->link->x, star->link->y };
        }
      star = star->next;
    }
  while (star != constellation->first);

  return figure;
}

static void
ghost_free (gpointer data)
{
  Ghost *ghost = data;

  g_clear_weak_pointer (&ghost->constellation);
  g_free (ghost);
}

static void
on_dropped (DemoScene *scene, DemoConstellation *constellation, Sky *sky)
{
  Ghost *ghost = g_new0 (Ghost, 1);

  ghost->figure = copy_figure (constellation);
  ghost->dropped = ghost->last_seen = scene->time;
  g_set_weak_pointer (&ghost->constellation, constellation);

  if (sky->ghosts->len == MAX_GHOSTS)
    g_ptr_array_remove_index (sky->ghosts, 0);
  g_ptr_array_add (sky->ghosts, ghost);
}

static void
place_figure (cairo_t *cr, const Orbit *orbit, double time, graphene_size_t size, double radius)
{
  double age = time - orbit->born;

  cairo_translate (cr, (orbit->x + orbit->dx * age) * size.width,
                   (orbit->y + orbit->dy * age) * size.height);
  cairo_rotate (cr, orbit->spin * age);
  cairo_scale (cr, radius, radius);
}

static void
draw_edges (cairo_t *cr, const Figure *figure)
{
  for (int i = 0; i < figure->n_stars; i++)
    cairo_line_to (cr, figure->stars[i].x, figure->stars[i].y);
  cairo_close_path (cr);

  for (int i = 0; i < figure->n_links; i++)
    {
      cairo_move_to (cr, figure->links[i][0].x, figure->links[i][0].y);
      cairo_line_to (cr, figure->links[i][1].x, figure->links[i][1].y);
    }

  cairo_set_line_width (cr, 0.03);
  cairo_set_line_join (cr, CAIRO_LINE_JOIN_BEVEL);
  cairo_stroke (cr);
}

static void
draw_stars (cairo_t *cr, const Figure *figure, double radius)
{
  for (int i = 0; i < figure->n_stars; i++)
    {
      cairo_new_sub_path (cr);
      cairo_arc (cr, figure->stars[i].x, figure->stars[i].y, radius, 0, 2 * G_PI);
    }
  cairo_fill (cr);
}

static void
set_hue (cairo_t *cr, double hue, float saturation, double alpha)
{
  float red, green, blue;

  gtk_hsv_to_rgb ((float) hue, saturation, 1, &red, &green, &blue);
  cairo_set_source_rgba (cr, red, green, blue, alpha);
}

static void
draw_live (cairo_t *cr, const Figure *figure, double time, graphene_size_t size)
{
  double growth = CLAMP ((time - figure->orbit.born) / GROW_TIME, 0.05, 1);

  place_figure (cr, &figure->orbit, time, size, RADIUS * sin (growth * G_PI_2));
  set_hue (cr, figure->orbit.hue, 0.7F, 0.75);
  draw_edges (cr, figure);
  set_hue (cr, figure->orbit.hue, 0.4F, 1);
  draw_stars (cr, figure, 0.09);
}

static void
draw_ghost (cairo_t *cr, const Ghost *ghost, double time, graphene_size_t size)
{
  double burst = (time - ghost->last_seen) / BURST_TIME;

  place_figure (cr, &ghost->figure.orbit, ghost->dropped, size, RADIUS * (1 + burst));
  if (ghost->constellation != NULL)
    {
      cairo_set_source_rgb (cr, 0.27, 0.29, 0.35);
      draw_edges (cr, &ghost->figure);
    }
  else
    {
      cairo_set_source_rgba (cr, 1, 1, 1, 1 - burst);
      draw_stars (cr, &ghost->figure, 0.05);
    }
}

static void
age_ghosts (Sky *sky)
{
  for (guint i = sky->ghosts->len; i-- > 0;)
    {
      Ghost *ghost = sky->ghosts->pdata[i];

      if (ghost->constellation != NULL)
        ghost->last_seen = sky->scene->time;
      else if (sky->scene->time > ghost->last_seen + BURST_TIME)
        {
          g_ptr_array_remove_index (sky->ghosts, i);
          sky->n_collected++;
        }
    }
}

static void
draw (GtkDrawingArea *area, cairo_t *cr, int width, int height, gpointer data)
{
  Sky *sky = data;
  GcArray *constellations = sky->scene->constellations;
  graphene_size_t size = { (float) width, (float) height };

  age_ghosts (sky);
  cairo_set_tolerance (cr, 0.3);

  for (guint i = 0; i < sky->ghosts->len; i++)
    {
      cairo_save (cr);
      draw_ghost (cr, sky->ghosts->pdata[i], sky->scene->time, size);
      cairo_restore (cr);
    }

  for (guint i = 0; i < gc_array_get_length (constellations); i++)
    {
      Figure figure = copy_figure (gc_array_get (constellations, i));

      cairo_save (cr);
      draw_live (cr, &figure, sky->scene->time, size);
      cairo_restore (cr);
    }
}

static void
sky_free (gpointer data)
{
  Sky *sky = data;

  g_signal_handlers_disconnect_by_data (sky->scene, sky);
  g_object_unref (sky->scene);
  g_ptr_array_unref (sky->ghosts);
  g_free (sky);
}

GtkWidget *
sky_new (DemoScene *scene)
{
  GtkWidget *area = gtk_drawing_area_new ();
  Sky *sky = g_new0 (Sky, 1);

  sky->scene = g_object_ref (scene);
  sky->ghosts = g_ptr_array_new_with_free_func (ghost_free);
  g_signal_connect (scene, "dropped", G_CALLBACK (on_dropped), sky);

  g_object_set_data (G_OBJECT (area), "sky", sky);
  gtk_drawing_area_set_draw_func (GTK_DRAWING_AREA (area), draw, sky, sky_free);

  return area;
}

guint
sky_count_collected (GtkWidget *widget)
{
  Sky *sky = g_object_get_data (G_OBJECT (widget), "sky");

  return sky->n_collected;
}
