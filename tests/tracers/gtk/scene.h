/* Showing pages in a real window, and seeing what becomes of them. */
#pragma once

#include "toolkit.h"
#include "walk.h"

/* g_test_init(), gtk_init() and gc_gtk_init(). */
void scene_init (int *argc, char ***argv);

/* Adds @func as @path/unshown and @path/shown, and each again with -held at the end. */
typedef struct
{
  gboolean is_shown;
  gboolean is_held;
  gconstpointer data;
} Variant;

void add_variants (const char *path, void (*func) (const Variant *variant), gconstpointer data);

/* Adds @func as @prefix/TYPE, with @type as its data. */
void add_for_type (const char *prefix, GType type, GTestDataFunc func);

/* An empty box, which the caller owns. */
GtkWidget *page_new (void);

/* The toplevel that pages are shown in. */
GtkWindow *get_window (void);

/* Runs the main loop until @window has painted a frame. */
void wait_for_frame (GtkWindow *window);

/* Puts @page in the window for a frame, gives it the focus, and takes it out again. */
void show_briefly (GtkWidget *page);

/* Collects until @fate is dead or nothing is left to wait for: some widgets are held for a while by
 * their own idles and I/O. */
void collect_until_finalized (TestFate *fate);

/* Calls @hold with the indices of some of the widgets in an instance of @type: all under -m
 * thorough, and otherwise the first and a few at random. It returns how many there are to choose
 * from. */
void hold_some_widgets (GType type, guint (*hold) (GType type, guint index));

/* For a test that gives GTK odd values: from here on only the library's criticals are fatal. */
void tolerate_gtk_complaints (void);

/* @func is called for each warning and critical from then on. */
void on_gtk_complaint (void (*func) (void));
