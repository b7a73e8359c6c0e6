/* The marks, child anchors and paintables in a buffer's text. Each is a segment of a line, and
 * GTK's iterators find them only by going through every character. */
#include "tracers/gtk4/gtk4.h"

#include "probe/peek.h"

typedef struct Segment Segment;

struct Segment
{
  gconstpointer kind;
  Segment *next;
  int n_characters;
  int n_bytes;
  GObject *object;
};

typedef struct
{
  gpointer parent;
  gpointer next;
  Segment *segments;
} Line;

typedef struct
{
  gpointer tag_table;
  gpointer tree; /* made on first use */
} BufferPrivate;

/* A mark of each gravity, an anchor and a paintable. */
#define N_KINDS 4

static gconstpointer kinds[N_KINDS];

static Line *
line_of (const GtkTextIter *iter)
{
  return iter->dummy2;
}

static gconstpointer
find_kind (const GtkTextIter *iter, gpointer object)
{
  Line line;
  Segment segment;

  if (!gc_peek (line_of (iter), &line, sizeof line))
    return NULL;

  segment.next = line.segments;
  for (guint i = 0; i < 4 * N_KINDS && gc_peek (segment.next, &segment, sizeof segment); i++)
    if (segment.object == object)
      return segment.kind;
  return NULL;
}

static gboolean
check_segments (GType type)
{
  GtkTextBuffer *buffer = gtk_text_buffer_new (NULL);
  const BufferPrivate *priv = (BufferPrivate *) buffer->priv;
  gboolean is_sound = priv->tree == NULL;
  gpointer objects[N_KINDS] = {
    gtk_text_mark_new (NULL, TRUE),
    gtk_text_mark_new (NULL, FALSE),
    gtk_text_child_anchor_new (),
    gc_sample_new (GDK_TYPE_PAINTABLE),
  };
  GtkTextIter iter;

  gtk_text_buffer_get_start_iter (buffer, &iter);
  gtk_text_buffer_add_mark (buffer, objects[0], &iter);
  gtk_text_buffer_add_mark (buffer, objects[1], &iter);
  gtk_text_buffer_insert_child_anchor (buffer, &iter, objects[2]);
  gtk_text_buffer_insert_paintable (buffer, &iter, objects[3]);

  is_sound &= priv->tree == iter.dummy1 &&
              G_OBJECT (gtk_text_buffer_get_insert (buffer))->ref_count == 2 &&
              G_OBJECT (gtk_text_buffer_get_selection_bound (buffer))->ref_count == 2;
  for (guint i = 0; i < N_KINDS; i++)
    {
      kinds[i] = find_kind (&iter, objects[i]);
      is_sound &= kinds[i] != NULL && G_OBJECT (objects[i])->ref_count >= 2;
    }

  g_object_unref (buffer);
  for (guint i = 0; i < N_KINDS; i++)
    {
      is_sound &= G_OBJECT (objects[i])->ref_count == 1;
      g_object_unref (objects[i]);
    }
  return is_sound;
}

static void
trace_segments (const GcPath *path, gpointer buffer, GcPointerFunc func, gpointer user_data)
{
  GtkTextIter iter;
  int n_lines;

  if (((BufferPrivate *) GTK_TEXT_BUFFER (buffer)->priv)->tree == NULL)
    return;

  /* The tree has a second reference to each of these. */
  func (gtk_text_buffer_get_insert (buffer), user_data);
  func (gtk_text_buffer_get_selection_bound (buffer), user_data);

  n_lines = gtk_text_buffer_get_line_count (buffer);
  gtk_text_buffer_get_start_iter (buffer, &iter);
  for (int number = 0; number < n_lines; number++, gtk_text_iter_forward_line (&iter))
    for (const Segment *segment = line_of (&iter)->segments; segment != NULL;
         segment = segment->next)
      for (guint i = 0; i < N_KINDS; i++)
        if (segment->kind == kinds[i])
          func (segment->object, user_data);
}

const GcRole gc_segment_roles[] = {
  { "GtkTextBuffer", "content", .check = check_segments, .trace = trace_segments },
  { NULL },
};
