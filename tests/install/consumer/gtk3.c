/* Builds as C and as C++. A check button's label is held by a private part of it too. */

#include <gcobj-gtk3.h>

int
main (int argc, char **argv)
{
  gpointer button;

  gtk_init (&argc, &argv);
  gc_gtk3_init ();

  button = g_object_ref_sink (gtk_check_button_new_with_label ("Label"));
  gc_signal_connect (gtk_bin_get_child (GTK_BIN (button)), "show",
                     G_CALLBACK (gtk_widget_queue_draw), button, G_CONNECT_SWAPPED);
  g_object_add_weak_pointer (G_OBJECT (button), &button);
  g_object_unref (button);

  g_assert_nonnull (button);
  gc_heap_collect (gc_heap_get_default (), GC_COLLECT_FULL);
  g_assert_null (button);
  return 0;
}
