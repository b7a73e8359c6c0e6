#include "weak-handlers.h"

#include "captures.h"
#include "layout.h"
#include "trace.h"
#include "windowed.h"

/* Beside those that are new, so that a survey does not cost a walk over every handler. */
#define OLD_CELLS_PER_SURVEY 1024

typedef struct Handler Handler;

typedef struct
{
  /* Owned, so that there is a reference to report from the emitter or else from the handler. NULL
   * for the receiver of connect_weak(), whose end disconnects the handler. */
  PyObject *object;
  GObject *receiver; /* what it was when last looked at, if that is of interest; only an address */
  GList link;        /* in the receiver's list; the data is the Capture */
  Handler *handler;
} Capture;

struct Handler
{
  GClosure *closure; /* NULL once it is forgotten */
  GObject *emitter;  /* cannot be finalized before the closure's notifier has had the GIL */
  guint n_pins;
  gboolean is_cut;
  GList link; /* in with_cells, if its data is set */
  guint n_captures;
  Capture captures[];
};

static gboolean is_enabled;
static GHashTable *handlers;  /* by closure */
static GHashTable *receivers; /* to a GQueue of captures */

/* A cell may be filled or changed after connect(). The new handlers are at the head. */
static GQueue with_cells = G_QUEUE_INIT;
static guint n_new_with_cells;

static void
set_receiver (Capture *capture, GObject *receiver)
{
  GQueue *list;

  if (capture->receiver != NULL)
    {
      list = g_hash_table_lookup (receivers, capture->receiver);
      g_queue_unlink (list, &capture->link);
      if (list->length == 0)
        g_hash_table_remove (receivers, capture->receiver);
    }

  capture->receiver = receiver;
  if (receiver != NULL)
    {
      list = g_hash_table_lookup (receivers, receiver);
      if (list == NULL)
        g_hash_table_insert (receivers, receiver, list = g_queue_new ());
      g_queue_push_tail_link (list, &capture->link);
    }
}

static GObject *
peek_widget (PyObject *captured)
{
  PyObject *value = PyCell_Check (captured) ? PyCell_GET (captured) : captured;
  GObject *object = value != NULL && gc_py_is_wrapper (value) ? pygobject_get (value) : NULL;

  return object != NULL && gc_py_is_widget (object) ? object : NULL;
}

static void
find_receivers (Handler *self)
{
  for (Capture *capture = self->captures; capture < self->captures + self->n_captures; capture++)
    {
      GObject *widget = peek_widget (capture->object);

      if (widget != capture->receiver)
        set_receiver (capture, widget);
      if (widget != NULL)
        gc_py_windowed_follow (widget);
    }
}

/* Another thread may have released the callable, or be waiting for the GIL to call it. */
static gboolean
is_at_rest (const Handler *self)
{
  return self->closure != NULL && !self->closure->is_invalid && !self->closure->in_marshal &&
         !self->is_cut;
}

static gboolean
is_weak (const Capture *capture)
{
  if (capture->receiver == NULL || !is_at_rest (capture->handler))
    return FALSE;
  return capture->object == NULL || (peek_widget (capture->object) == capture->receiver &&
                                     gc_py_was_in_window (capture->receiver));
}

static guint
count_receivers (const Handler *self)
{
  guint count = 0;

  for (guint i = 0; i < self->n_captures; i++)
    count += is_weak (&self->captures[i]);
  return count;
}

static gsize
count_node (gpointer node)
{
  Handler *self = node;

  return gc_py_is_locked () ? self->n_pins + 1 + count_receivers (self) : G_MAXINT;
}

static void
trace_node (gpointer node, GcVisitor *visitor)
{
  Handler *self = node;
  PyGClosure *closure;

  if (!gc_py_is_locked () || count_receivers (self) == 0)
    return;

  closure = (PyGClosure *) self->closure;
  gc_py_visit (visitor, (GcEdgeInfo){ .target = closure->callback, .name = "callable" });
  gc_py_visit (visitor, (GcEdgeInfo){ .target = closure->extra_args, .name = "user data" });
  gc_py_visit (visitor, (GcEdgeInfo){ .target = closure->swap_data, .name = "user data" });
  for (guint i = 0; i < self->n_captures; i++)
    if (is_weak (&self->captures[i]))
      gc_py_visit (visitor, (GcEdgeInfo){ .target = self->captures[i].object });
}

static void
pin_node (gpointer node)
{
  ((Handler *) node)->n_pins++;
}

static void
unpin_node (gpointer node)
{
  Handler *self = node;

  if (--self->n_pins == 0 && self->closure == NULL)
    g_free (self);
}

static char *
describe_node (gpointer node)
{
  return g_strdup ("weak handler");
}

static const GcNodeKind handler_kind = {
  .count = count_node,
  .trace = trace_node,
  .pin = pin_node,
  .unpin = unpin_node,
  .describe = describe_node,
  .is_ephemeron = TRUE,
};

/* Invalidating the closure would take the callable from under another thread's emission. */
static void
disconnect (gpointer owner, gpointer closure)
{
  Handler *self;

  gc_py_lock ();
  self = gc_py_is_locked () ? g_hash_table_lookup (handlers, closure) : NULL;
  if (self != NULL && !self->closure->is_invalid)
    {
      self->is_cut = TRUE;
      g_signal_handlers_disconnect_matched (self->emitter, G_SIGNAL_MATCH_CLOSURE, 0, 0, closure,
                                            NULL, NULL);
    }
  gc_py_unlock ();
}

gboolean
gc_py_trace_weak_handler (GClosure *closure, GcVisitor *visitor, GcEdgeInfo edge)
{
  Handler *self = g_hash_table_lookup (handlers, closure);
  gboolean has_receivers = FALSE;

  for (guint i = 0; self != NULL && i < self->n_captures; i++)
    if (is_weak (&self->captures[i]))
      has_receivers = TRUE;
    else
      {
        edge.target = self->captures[i].object;
        gc_py_visit (visitor, edge);
      }

  if (has_receivers)
    {
      edge.target = self;
      edge.kind = &handler_kind;
      edge.cut = disconnect;
      gc_visitor_visit_edge (visitor, &edge);
    }
  return has_receivers;
}

void
gc_py_trace_receiver (GObject *object, GcVisitor *visitor)
{
  GQueue *list = g_hash_table_size (receivers) > 0 ? g_hash_table_lookup (receivers, object) : NULL;

  for (GList *l = list != NULL ? list->head : NULL; l != NULL; l = l->next)
    {
      Capture *capture = l->data;

      if (is_weak (capture))
        gc_visitor_visit_edge (visitor, &(GcEdgeInfo){
                                            .target = capture->handler,
                                            .kind = &handler_kind,
                                            .name = "receiver of",
                                            .cut = disconnect,
                                            .cut_data = capture->handler->closure,
                                        });
    }
}

static void
forget (Handler *self)
{
  g_hash_table_remove (handlers, g_steal_pointer (&self->closure));
  if (self->link.data != NULL)
    g_queue_unlink (&with_cells, &self->link);
  for (guint i = 0; i < self->n_captures; i++)
    set_receiver (&self->captures[i], NULL);

  pin_node (self);
  for (guint i = 0; i < self->n_captures; i++)
    Py_CLEAR (self->captures[i].object);
  unpin_node (self);
}

/* Also while Python shuts down, since collections follow. PyGObject's own notifiers on this closure
 * take the GIL whatever the time. */
static void
on_invalidated (gpointer unused, GClosure *closure)
{
  PyGILState_STATE state = PyGILState_Ensure ();
  Handler *self = g_hash_table_lookup (handlers, closure);

  if (self != NULL)
    forget (self);
  PyGILState_Release (state);
}

static Handler *
add_handler (GObject *emitter, GClosure *closure, guint n_captures)
{
  Handler *self = g_malloc0 (sizeof (Handler) + n_captures * sizeof (Capture));

  self->closure = closure;
  self->emitter = emitter;
  self->n_captures = n_captures;
  for (guint i = 0; i < n_captures; i++)
    self->captures[i] = (Capture){ .link.data = &self->captures[i], .handler = self };

  g_hash_table_insert (handlers, closure, self);
  g_closure_add_invalidate_notifier (closure, NULL, on_invalidated);
  return self;
}

static void
note_captures (GObject *emitter, GClosure *closure, PyObject *captures)
{
  gboolean has_cells = FALSE, has_widgets = FALSE;
  Handler *self;

  for (Py_ssize_t i = 0; i < PyList_GET_SIZE (captures); i++)
    {
      has_cells |= PyCell_Check (PyList_GET_ITEM (captures, i));
      has_widgets |= peek_widget (PyList_GET_ITEM (captures, i)) != NULL;
    }
  if (!has_cells && !has_widgets)
    return;

  self = add_handler (emitter, closure, PyList_GET_SIZE (captures));
  for (guint i = 0; i < self->n_captures; i++)
    self->captures[i].object = Py_NewRef (PyList_GET_ITEM (captures, i));
  if (has_cells)
    {
      self->link.data = self;
      g_queue_push_head_link (&with_cells, &self->link);
      n_new_with_cells++;
    }
  find_receivers (self);
}

void
gc_py_weak_handlers_note (GObject *emitter, GClosure *closure)
{
  g_autoptr (PyObject) captures = NULL;
  int was_collecting;

  if (!is_enabled || closure->is_invalid || g_hash_table_contains (handlers, closure))
    return;

  /* A finalizer could disconnect the handler under us. */
  was_collecting = PyGC_Disable ();
  captures = gc_py_list_captures ((PyGClosure *) closure);
  if (captures != NULL)
    note_captures (emitter, closure, captures);
  else
    PyErr_Clear ();
  if (was_collecting)
    PyGC_Enable ();
}

static void
look_into_cells (void)
{
  gc_py_lock ();
  if (gc_py_is_locked ())
    for (guint n = MIN (with_cells.length, n_new_with_cells + OLD_CELLS_PER_SURVEY); n > 0; n--)
      {
        GList *link = g_queue_pop_head_link (&with_cells);

        g_queue_push_tail_link (&with_cells, link);
        find_receivers (link->data);
        n_new_with_cells = 0;
      }
  gc_py_unlock ();
}

void
gc_py_weak_handlers_enable (void)
{
  static const GcBridge bridge = { .prepare = look_into_cells };

  is_enabled = TRUE;
  gc_py_windowed_start ();
  gc_register_bridge (&bridge);
}

void
gc_py_weak_handlers_give (GObject *emitter, GClosure *closure, GObject *receiver)
{
  Handler *before = g_hash_table_lookup (handlers, closure);

  if (before != NULL)
    forget (before);
  set_receiver (&add_handler (emitter, closure, 1)->captures[0], receiver);
}

void
gc_py_weak_handlers_init (void)
{
  handlers = g_hash_table_new (NULL, NULL);
  receivers = g_hash_table_new_full (NULL, NULL, NULL, (GDestroyNotify) g_queue_free);
}
