/* Builds as C and as C++. A button's handler owns the box that owns the button. */

#include <gcobj-gtk.h>

int
main (void)
{
  GtkWidget *box, *button;

  gtk_init ();
  gc_gtk_init ();

  box = GTK_WIDGET (g_object_ref_sink (gtk_box_new (GTK_ORIENTATION_VERTICAL, 0)));
  button = gtk_button_new ();
  gtk_box_append (GTK_BOX (box), button);
  gc_signal_connect (button, "clicked", G_CALLBACK (gtk_widget_queue_draw), box, G_CONNECT_SWAPPED);
  g_object_add_weak_pointer (G_OBJECT (box), (gpointer *) &box);
  g_object_unref (box);

  g_assert_nonnull (box);
  gc_heap_collect (gc_heap_get_default (), GC_COLLECT_FULL);
  g_assert_null (box);
  return 0;
}
