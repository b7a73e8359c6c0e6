#include "teardown.h"

#include "gc-object.h"
#include "heap/base/world.h"
#include "layout.h"
#include "trace.h"

/* Weak references that have been cleared, and whose callbacks have yet to run. Owned. */
static GQueue cleared = G_QUEUE_INIT;

/* Those of them that have since turned out to be dead themselves. */
static GHashTable *silenced;

/* The wrappers that have been found dead and have not been spared, and GObjects that are going. */
static GHashTable *condemned;

static ternaryfunc inherited_weak_ref_call;

/* Another thread cannot ask the collector, and goes by what the GIL guards. */
static gboolean
is_dead (PyObject *wrapper)
{
  if (g_hash_table_contains (condemned, pygobject_get (wrapper)))
    return TRUE;
  if (gc_world_is_heap_thread ())
    return gc_is_being_released (pygobject_get (wrapper));

  for (GSList *l = gc_py_peek_handlers (pygobject_get (wrapper)); l != NULL; l = l->next)
    if (((PyGClosure *) l->data)->callback == Py_None)
      return TRUE;
  return g_hash_table_contains (condemned, wrapper);
}

/* What GObject.Object.weak_ref() returns is cleared only by the object's dispose. Until then it
 * would hand out, between two slices, an object that has lost its handlers. */
static PyObject *
call_weak_ref (PyObject *reference, PyObject *args, PyObject *keywords)
{
  g_autoptr (PyObject) target = inherited_weak_ref_call (reference, args, keywords);

  if (target != NULL && gc_py_is_wrapper (target) && is_dead (target))
    Py_RETURN_NONE;
  return g_steal_pointer (&target);
}

int
gc_py_teardown_init (void)
{
  g_autoptr (PyObject) gi = PyImport_ImportModule ("gi._gi");
  g_autoptr (PyObject) type = gi != NULL ? PyObject_GetAttrString (gi, "GObjectWeakRef") : NULL;

  if (type == NULL)
    return -1;

  condemned = g_hash_table_new (NULL, NULL);
  silenced = g_hash_table_new (NULL, NULL);
  inherited_weak_ref_call = ((PyTypeObject *) type)->tp_call;
  ((PyTypeObject *) type)->tp_call = call_weak_ref;
  return 0;
}

static void
clear_weak_references (PyObject *object, gboolean only_with_callbacks)
{
  Py_ssize_t offset = Py_TYPE (object)->tp_weaklistoffset;
  PyWeakReference *next = offset != 0 ? G_STRUCT_MEMBER (PyWeakReference *, object, offset) : NULL;

  while (next != NULL)
    {
      PyWeakReference *reference = next;

      next = reference->wr_next;
      if (reference->wr_callback != NULL || !only_with_callbacks)
        _PyWeakref_ClearRef (reference);
      if (reference->wr_callback != NULL && Py_REFCNT (reference) > 0)
        g_queue_push_tail (&cleared, Py_NewRef (reference));
    }
}

/* The callback of a dead weak reference is dead too, and may have been cleared by the time that the
 * referent goes, even one that is no node. */
static void
silence (PyWeakReference *reference)
{
  if (reference->wr_object == Py_None && !g_queue_is_empty (&cleared))
    g_hash_table_add (silenced, reference);
  _PyWeakref_ClearRef (reference);
}

void
gc_py_condemn (gpointer node)
{
  PyObject *object = node;

  if (!gc_py_is_locked ())
    return;

  if (gc_py_is_wrapper (object))
    g_hash_table_add (condemned, object);
  if (PyWeakref_Check (object) && ((PyWeakReference *) object)->wr_callback != NULL)
    silence (node);

  /* A class finds its subclasses by weak references, to empty their caches when it is changed. A
   * finalizer may still do that. */
  clear_weak_references (object, PyType_Check (object));
}

static gboolean
call_weak_callbacks (void)
{
  gboolean ran = !g_queue_is_empty (&cleared);

  while (!g_queue_is_empty (&cleared))
    {
      g_autoptr (PyObject) reference = g_queue_pop_head (&cleared);
      g_autoptr (PyObject) callback =
          g_hash_table_remove (silenced, reference)
              ? NULL
              : g_steal_pointer (&((PyWeakReference *) reference)->wr_callback);
      g_autoptr (PyObject) result = callback ? PyObject_CallOneArg (callback, reference) : NULL;

      if (callback != NULL && result == NULL)
        PyErr_WriteUnraisable (callback);
    }

  if (ran)
    g_hash_table_remove_all (silenced);
  return ran;
}

void
gc_py_unref_last (GObject *object)
{
  PyThreadState *thread;

  g_hash_table_add (condemned, object);
  thread = PyEval_SaveThread ();
  g_object_unref (object);
  PyEval_RestoreThread (thread);
  g_hash_table_remove (condemned, object);
}

void
gc_py_before_unpin (PyObject *object)
{
  /* The pin of its GObject may keep a wrapper for a moment longer. */
  if (g_hash_table_size (condemned) > 0 && g_hash_table_contains (condemned, object) &&
      !gc_is_being_released (pygobject_get (object)))
    g_hash_table_remove (condemned, object);
  call_weak_callbacks ();
}

void
gc_py_forget_condemned (PyObject *wrapper)
{
  if (g_hash_table_size (condemned) > 0)
    g_hash_table_remove (condemned, wrapper);
}

static PyObject *
look_up_do_dispose (PyTypeObject *type)
{
  PyObject *method = PyObject_GetAttrString ((PyObject *) type, "do_dispose");

  PyErr_Clear ();
  return method;
}

/* The heap disposes a GcObject in its turn. */
static gboolean
is_foreign_with_do_dispose (GObject *object)
{
  PyTypeObject *type = GC_IS_OBJECT (object) ? NULL : gc_py_peek_class (object);
  g_autoptr (PyObject) own = type != NULL ? look_up_do_dispose (type) : NULL;
  g_autoptr (PyObject) inherited =
      own != NULL ? look_up_do_dispose (pygobject_lookup_class (G_TYPE_OBJECT)) : NULL;

  return own != inherited;
}

gboolean
gc_py_finalize (gpointer node)
{
  PyObject *object = node;
  gboolean ran;

  if (!gc_py_is_locked ())
    return FALSE;

  ran = call_weak_callbacks ();
  if (Py_TYPE (object)->tp_finalize != NULL && PyObject_IS_GC (object) &&
      !PyObject_GC_IsFinalized (object))
    {
      PyObject_CallFinalizer (object);
      ran = TRUE;
    }

  /* With toggle references the wrapper is gone by the time of the real dispose. */
  if (gc_py_uses_toggles () && gc_py_is_wrapper (object) && gc_py_is_toggled (object) &&
      is_foreign_with_do_dispose (pygobject_get (object)))
    ran |= gc_py_call_do_dispose (object);
  return ran;
}

gboolean
gc_py_needs_dispose (GObject *object)
{
  return gc_py_is_locked () && gc_py_peek_attributes (object) != NULL &&
         is_foreign_with_do_dispose (object);
}

static void
clear_slot (const char *name, PyObject **slot, gpointer unused)
{
  Py_CLEAR (*slot);
}

void
gc_py_clear (gpointer node)
{
  PyObject *object = node;

  if (!gc_py_is_locked ())
    return;

  clear_weak_references (object, FALSE);
  call_weak_callbacks ();

  /* A wrapper keeps its GObject, so that it stays usable to the end. Its __dict__ is a node. */
  if (gc_py_is_wrapper (object))
    gc_py_foreach_slot (object, clear_slot, NULL);
  else if (Py_TYPE (object)->tp_clear != NULL)
    Py_TYPE (object)->tp_clear (object);

  if (PyErr_Occurred ())
    PyErr_WriteUnraisable (NULL);
}
