/* The handlers that a GtkBuilder connects, those of templates among them.
 *
 * The builder asks its scope for a closure, and does not say for which object. So the closure is
 * looked for later among the handlers of the builder's objects, and PyGObject is told to watch it
 * as if connect() had made it. One that GTK has sunk and that is not found there is in an
 * expression, whose tracer reports it once nothing else refers to it. */
#include "native.h"

#include <dlfcn.h>

#include "builder.h"
#include "layout.h"
#include "weak-handlers.h"

/* Builder to a GPtrArray of the closures that it has asked for and that have no owner yet. */
static GHashTable *unresolved;

/* gtk_builder_get_objects(). The extension does not link GTK. */
static GSList *(*get_objects) (GObject *builder);

/* The references that PyGObject takes to a closure as it returns it to GTK, and never drops. */
static guint n_lost_references;

static void
hand_to_owner (GClosure *closure, GSList *objects)
{
  for (GSList *l = objects; l != NULL; l = l->next)
    if (g_signal_handler_find (l->data, G_SIGNAL_MATCH_CLOSURE, 0, 0, closure, NULL, NULL) != 0)
      {
        /* pygobject_new() would take the floating reference of one that is being constructed. */
        PyObject *existing = gc_py_peek_wrapper (l->data);
        g_autoptr (PyObject) wrapper = existing ? Py_NewRef (existing) : pygobject_new (l->data);

        if (wrapper != NULL)
          {
            pygobject_watch_closure (wrapper, closure);
            gc_py_weak_handlers_note (l->data, closure);
          }
        return;
      }
}

static void
resolve (GObject *builder, GPtrArray *closures)
{
  g_autoptr (GSList) objects = closures->len > 0 ? get_objects (builder) : NULL;

  for (guint i = closures->len; i-- > 0;)
    if (!((GClosure *) closures->pdata[i])->floating)
      {
        hand_to_owner (closures->pdata[i], objects);
        for (guint n = 0; n < n_lost_references; n++)
          g_closure_unref (closures->pdata[i]);
        g_ptr_array_remove_index_fast (closures, i);
      }
}

/* A builder keeps its objects until it is finalized. It has to leave the table even while Python
 * shuts down, since collections follow. */
static void
on_builder_disposed (gpointer closures, GObject *builder)
{
  PyGILState_STATE state;

  if (!gc_py_can_take_gil ())
    return;

  state = PyGILState_Ensure ();
  g_hash_table_remove (unresolved, builder);
  gc_py_lock ();
  if (gc_py_is_locked ())
    resolve (builder, closures);
  g_ptr_array_unref (closures);
  gc_py_unlock ();
  PyGILState_Release (state);
}

void
gc_py_builder_resolve (void)
{
  g_autoptr (GList) builders = g_hash_table_get_keys (unresolved);
  /* Making a wrapper may start Python's collector, which could free a builder under us. */
  int was_enabled = PyGC_Disable ();

  for (GList *l = builders; l != NULL; l = l->next)
    if (g_hash_table_contains (unresolved, l->data))
      resolve (l->data, g_hash_table_lookup (unresolved, l->data));
  if (was_enabled)
    PyGC_Enable ();
}

static void
remember (GObject *builder, GClosure *closure)
{
  GPtrArray *closures = g_hash_table_lookup (unresolved, builder);

  if (closures == NULL)
    {
      closures = g_ptr_array_new_with_free_func ((GDestroyNotify) g_closure_unref);
      g_hash_table_insert (unresolved, builder, closures);
      g_object_weak_ref (builder, on_builder_disposed, closures);
    }
  g_ptr_array_add (closures, g_closure_ref (closure));
}

static PyObject *
new_builder_closure (PyObject *module, PyObject *args)
{
  PyObject *function, *arguments, *swap_data;
  GObject *builder;
  GClosure *closure;

  if (!PyArg_ParseTuple (args, "O&OO!O", gc_py_parse_object, &builder, &function, &PyTuple_Type,
                         &arguments, &swap_data))
    return NULL;

  /* It stays floating, as GTK expects. */
  closure = pyg_closure_new (function, arguments, swap_data != Py_None ? swap_data : NULL);

  if (get_objects == NULL)
    get_objects = dlsym (RTLD_DEFAULT, "gtk_builder_get_objects");
  if (get_objects != NULL && g_type_is_a (G_OBJECT_TYPE (builder), g_type_from_name ("GtkBuilder")))
    remember (builder, closure);
  return pyg_boxed_new (G_TYPE_CLOSURE, closure, FALSE, TRUE);
}

/* @wrapper is a new builder whose scope answers with new_builder_closure(). */
static PyObject *
count_lost_references (PyObject *module, PyObject *wrapper)
{
  GClosure *(*create) (GObject * builder, const char *name, int flags, GObject *object,
                       GError **error) = dlsym (RTLD_DEFAULT, "gtk_builder_create_closure");
  GClosure *closure;
  GObject *builder;

  if (!gc_py_parse_object (wrapper, &builder))
    return NULL;

  closure = create != NULL ? create (builder, "probe", 0, NULL, NULL) : NULL;
  if (closure == NULL)
    Py_RETURN_NONE;

  /* One is the result's, and one is the list's. */
  if (closure->floating && closure->ref_count > 2 && g_hash_table_contains (unresolved, builder))
    n_lost_references = closure->ref_count - 2;
  g_closure_sink (closure);
  Py_RETURN_NONE;
}

static PyMethodDef functions[] = {
  { "count_lost_references", count_lost_references, METH_O },
  { "new_builder_closure", new_builder_closure, METH_VARARGS },
  { NULL },
};

int
gc_py_builder_init (PyObject *module)
{
  unresolved = g_hash_table_new (NULL, NULL);
  return PyModule_AddFunctions (module, functions);
}
