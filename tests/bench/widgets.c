/* What a full collection costs for each widget that it has to look at.
 *
 * A page has rows of a box, two labels and a button, whose handler captures the page. A button
 * brings a label, a layout manager and three controllers, which count as part of its cost.
 */
#include <gcobj-gtk.h>

#include "bench.h"

#define WIDGETS_PER_ROW 5
#define ROWS_PER_PAGE 40
#define N_SURVEYS 5

static void
on_clicked (GtkButton *button, gpointer page)
{
}

static void
count_page (gpointer n_freed, GObject *page)
{
  ++*(gsize *) n_freed;
}

static GtkWidget *
page_new (gsize *n_freed)
{
  GtkWidget *page = g_object_ref_sink (gtk_box_new (GTK_ORIENTATION_VERTICAL, 0));

  for (int i = 0; i < ROWS_PER_PAGE; i++)
    {
      GtkBox *row = GTK_BOX (gtk_box_new (GTK_ORIENTATION_HORIZONTAL, 0));
      GtkWidget *button = gtk_button_new_with_label ("Open");

      gc_signal_connect (button, "clicked", G_CALLBACK (on_clicked), page, G_CONNECT_DEFAULT);
      gtk_box_append (row, gtk_label_new ("Name"));
      gtk_box_append (row, gtk_label_new ("Value"));
      gtk_box_append (row, button);
      gtk_box_append (GTK_BOX (page), GTK_WIDGET (row));
    }
  g_object_weak_ref (G_OBJECT (page), count_page, n_freed);
  return page;
}

static void
run (gconstpointer data)
{
  gsize per_page = WIDGETS_PER_ROW * ROWS_PER_PAGE + 1, n_freed = 0;
  gsize n_pages = MAX (bench_scaled (GPOINTER_TO_SIZE (data)) / per_page, 1);
  GPtrArray *pages = g_ptr_array_new_with_free_func (g_object_unref);
  GcHeap *heap = gc_heap_get_default ();
  gint64 start;

  gtk_init ();
  start = bench_now_ns ();
  gc_gtk_init ();
  bench_report ("init_ms", (double) (bench_now_ns () - start) / 1e6);

  for (gsize i = 0; i < n_pages; i++)
    g_ptr_array_add (pages, page_new (&n_freed));
  gc_heap_collect (heap, GC_COLLECT_FULL);

  bench_start ();
  for (int i = 0; i < N_SURVEYS; i++)
    gc_heap_collect (heap, GC_COLLECT_FULL);
  bench_stop (N_SURVEYS * n_pages * per_page);
  bench_check (n_freed == 0);

  g_ptr_array_unref (pages);
  bench_check (n_freed == 0);
  start = bench_now_ns ();
  gc_heap_collect (heap, GC_COLLECT_FULL);
  bench_report ("freeing_each_ns",
                (double) (bench_now_ns () - start) / (double) (n_pages * per_page));
  bench_check (n_freed == n_pages);
}

static const BenchRun runs[] = {
  { "widgets/10k", run, GSIZE_TO_POINTER (10000) },
  { "widgets/100k", run, GSIZE_TO_POINTER (100000) },
  { NULL },
};

static const BenchTarget targets[] = {
  { "survey of 10,000 widgets: ns each", "widgets/10k:ns_each", NULL, BENCH_AT_MOST, 1000 },
  { "survey of 100,000 widgets: ns each", "widgets/100k:ns_each", NULL, BENCH_AT_MOST, 1000 },
  { "time a widget at ten times the size", "widgets/100k:ns_each", "widgets/10k:ns_each",
    BENCH_AT_MOST, 1.5 },
  { NULL },
};

int
main (int argc, char **argv)
{
  return bench_main (argc, argv, runs, targets);
}
