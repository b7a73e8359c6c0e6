#include "plots.h"

#include <math.h>

#define AXIS_WIDTH 58

/* The colours of the legend. */
enum
{
  PANEL = 0x141824,
  GRID = 0x2a3042,
  TEXT = 0x9aa3b8,
  FRAME = 0x3d5a8c,
  IDLE = 0x45e08c,
  FORCED = 0xff5252,
  NEXT_FRAME = 0xe6e6f0,
  HEAP = 0x54408c,
  HEAP_EDGE = 0xb69cff,
};

typedef struct
{
  cairo_t *cr;
  int width, height;
  double top; /* the value at the upper edge */
} Plot;

static void
set_colour (cairo_t *cr, guint rgb)
{
  cairo_set_source_rgb (cr, (rgb >> 16) / 255.0, (rgb >> 8 & 0xff) / 255.0, (rgb & 0xff) / 255.0);
}

static double
get_y (const Plot *plot, double value)
{
  return round (plot->height * (1 - MIN (value / plot->top, 1)));
}

/* On whole pixels, which is sharp and quick, and at least two of them high. */
static void
fill_column (const Plot *plot, guint age, double from, double to, guint colour)
{
  double step = (double) (plot->width - AXIS_WIDTH) / (N_RECORDED - 1);
  double left = round (plot->width - (age + 1) * step);
  double y = get_y (plot, to);

  set_colour (plot->cr, colour);
  cairo_rectangle (plot->cr, left, y, round (plot->width - age * step) - left,
                   MAX (get_y (plot, from) - y, 2));
  cairo_fill (plot->cr);
}

static void
draw_background (const Plot *plot, double grid_step, int n_digits, const char *unit)
{
  set_colour (plot->cr, PANEL);
  cairo_rectangle (plot->cr, AXIS_WIDTH, 0, plot->width - AXIS_WIDTH, plot->height);
  cairo_fill (plot->cr);

  cairo_set_font_size (plot->cr, 11);
  for (int line = 1; line * grid_step < plot->top * 0.95; line++)
    {
      g_autofree char *text = g_strdup_printf ("%.*f %s", n_digits, line * grid_step, unit);
      double y = get_y (plot, line * grid_step);

      set_colour (plot->cr, GRID);
      cairo_rectangle (plot->cr, AXIS_WIDTH, y, plot->width - AXIS_WIDTH, 1);
      cairo_fill (plot->cr);
      set_colour (plot->cr, TEXT);
      cairo_move_to (plot->cr, 0, y + 4);
      cairo_show_text (plot->cr, text);
    }
}

static void
draw_frames (GtkDrawingArea *area, cairo_t *cr, int width, int height, gpointer data)
{
  const Recorder *recorder = data;
  Plot plot = { cr, width, height, MAX (recorder->refresh_ms, 1) * 1.4 };
  const Frame *frame;

  draw_background (&plot, plot.top / 2.8, 1, "ms");

  for (guint age = 0; (frame = recorder_get_frame (recorder, age)) != NULL; age++)
    {
      fill_column (&plot, age, 0, frame->painted, FRAME);
      for (const Slice *slice = frame->slices; slice < frame->slices + frame->n_slices; slice++)
        fill_column (&plot, age, slice->start, slice->end, slice->is_idle ? IDLE : FORCED);
      fill_column (&plot, age, frame->next_frame, frame->next_frame, NEXT_FRAME);
    }
}

static void
draw_heap (GtkDrawingArea *area, cairo_t *cr, int width, int height, gpointer data)
{
  Plot plot = { cr, width, height, 6 };
  const Frame *frame;

  for (guint age = 0; (frame = recorder_get_frame (data, age)) != NULL; age++)
    while (plot.top < frame->heap_mib * 1.1)
      plot.top *= 2;

  draw_background (&plot, plot.top / 3, 0, "MiB");

  for (guint age = 0; (frame = recorder_get_frame (data, age)) != NULL; age++)
    {
      fill_column (&plot, age, 0, frame->heap_mib, HEAP);
      fill_column (&plot, age, frame->heap_mib, frame->heap_mib, HEAP_EDGE);
    }
}

static GtkWidget *
plot_new (GtkDrawingAreaDrawFunc draw, Recorder *recorder, int height)
{
  GtkWidget *area = gtk_drawing_area_new ();

  gtk_drawing_area_set_content_height (GTK_DRAWING_AREA (area), height);
  gtk_drawing_area_set_draw_func (GTK_DRAWING_AREA (area), draw, recorder, NULL);

  return area;
}

GtkWidget *
frame_plot_new (Recorder *recorder)
{
  return plot_new (draw_frames, recorder, 130);
}

GtkWidget *
heap_plot_new (Recorder *recorder)
{
  return plot_new (draw_heap, recorder, 66);
}
