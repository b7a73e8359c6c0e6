/* PyGObject has no hook for a new wrapper, but each is in the youngest generation of Python's
 * collector until that traverses it. So a wrapper is entered from tp_traverse, or from a look at
 * that generation when a survey begins, and the many that live only for a moment cost nothing. */
#include "wrappers.h"

#include <gio/gio.h>

#include "gc-object.h"
#include "groups/fork-gate.h"
#include "heap/base/events.h"
#include "heap/collector.h"
#include "layout.h"
#include "sharing.h"
#include "teardown.h"
#include "toggles.h"
#include "trace.h"

/* What a wrapper is taken to keep alive, for the pacing: about one widget. */
#define WRAPPER_WEIGHT 4096

/* Looks at the youngest generation between surveys are this many times their cost apart. */
#define GATHERING_SPACING 50

static GcSeedSet *wrappers;
static gboolean tracks_all;
static gboolean poll_is_pending;
static gboolean gathering_is_pending; /* atomic */
static traverseproc inherited_traverse;
static inquiry inherited_clear;
static destructor inherited_dealloc;
static destructor subclass_dealloc; /* of every class that Python defines */

/* A program may never allocate a GcObject, nor leave its loop idle. */
static int
poll_collector (void *unused)
{
  PyThreadState *thread;

  poll_is_pending = FALSE;
  gc_py_note_attention ();
  thread = PyEval_SaveThread ();
  if (gc_fork_gate_try_enter ())
    {
      gc_collector_poll ();
      gc_fork_gate_leave ();
    }
  PyEval_RestoreThread (thread);
  return 0;
}

static void dealloc_wrapper (PyObject *wrapper);

/* A class written in C may have a dealloc of its own, which would leave a stale pointer here. */
static gboolean
reports_its_death (PyTypeObject *type)
{
  while (type->tp_dealloc == subclass_dealloc)
    type = type->tp_base;
  return type->tp_dealloc == dealloc_wrapper;
}

static void
enter (PyObject *wrapper)
{
  GObject *object = pygobject_get (wrapper);

  if (object == NULL || Py_REFCNT (wrapper) == 0 || !(tracks_all || GC_IS_OBJECT (object)) ||
      gc_seed_set_contains (wrappers, wrapper) || !reports_its_death (Py_TYPE (wrapper)))
    return;

  gc_seed_set_add (wrappers, wrapper, G_OBJECT_TYPE (object));
  gc_collector_add_external (WRAPPER_WEIGHT);
  if (GC_IS_OBJECT (object))
    gc_py_note_managed_wrapper ();
  if (!poll_is_pending && Py_IsInitialized ())
    poll_is_pending = Py_AddPendingCall (poll_collector, NULL) == 0;
}

static void
leave (PyObject *wrapper)
{
  if (gc_seed_set_remove (wrappers, wrapper))
    gc_collector_add_external (-WRAPPER_WEIGHT);
}

static int
traverse_wrapper (PyObject *wrapper, visitproc visit, void *data)
{
  enter (wrapper);
  return inherited_traverse (wrapper, visit, data);
}

static gboolean
holds_arbitrary_objects (GObject *object)
{
  static const char *const gtk_types[] = { "GdkContentProviderValue", "GtkListStore",
                                           "GtkTreeStore", NULL };

  return G_IS_LIST_STORE (object) || G_IS_MENU (object) ||
         g_strv_contains (gtk_types, G_OBJECT_TYPE_NAME (object));
}

/* Whether the GObject outlives @wrapper and must remain a starting point. The survey does not
 * follow managed fields, so it would not find what a GcObject keeps of Python's. And a cycle with
 * no wrapper in it runs through a container of arbitrary objects. */
static gboolean
needs_watching (PyObject *wrapper)
{
  GObject *object = pygobject_get (wrapper);

  if (object == NULL || gc_py_is_toggled (wrapper) || g_atomic_int_get (&object->ref_count) == 1)
    return FALSE;
  if (GC_IS_OBJECT (object))
    return gc_py_owns_python_objects (object);
  return tracks_all && holds_arbitrary_objects (object);
}

/* PyGObject would drop the last reference with the GIL held, and GLib 2.74 would wait for its
 * global lock to clear the collector's GWeakRefs. The attributes still go after the object. */
static void
let_go (PyObject *wrapper, destructor inherited)
{
  GObject *object = pygobject_get (wrapper);
  PyObject *attributes;

  gc_py_remove_own_toggle (wrapper);
  if (object == NULL || !gc_py_is_toggled (wrapper))
    {
      inherited (wrapper);
      return;
    }

  attributes = g_steal_pointer (&((PyGObject *) wrapper)->inst_dict);
  gc_py_forget_wrapper (object);
  g_object_ref (object);
  inherited (wrapper);

  gc_py_unref_last (object);
  Py_XDECREF (attributes);
}

static void
call_inherited_clear (PyObject *wrapper)
{
  inherited_clear (wrapper);
}

static int
clear_wrapper (PyObject *wrapper)
{
  let_go (wrapper, call_inherited_clear);
  return 0;
}

static void
dealloc_wrapper (PyObject *wrapper)
{
  GObject *survivor = needs_watching (wrapper) ? g_object_ref (pygobject_get (wrapper)) : NULL;

  leave (wrapper);
  gc_py_forget_condemned (wrapper);
  let_go (wrapper, inherited_dealloc);

  if (survivor != NULL)
    {
      PyThreadState *thread = PyEval_SaveThread ();

      gc_watch_quietly (survivor);
      g_object_unref (survivor);
      PyEval_RestoreThread (thread);
    }
}

static int
enter_generation (PyObject *generation)
{
  static PyObject *get_objects; /* kept, since nothing can be imported at exit */
  g_autoptr (PyObject) gc = get_objects == NULL ? PyImport_ImportModule ("gc") : NULL;
  g_autoptr (PyObject) objects = NULL;

  if (gc != NULL)
    get_objects = PyObject_GetAttrString (gc, "get_objects");
  if (get_objects != NULL)
    objects = PyObject_CallOneArg (get_objects, generation);
  if (objects == NULL)
    return -1;

  for (Py_ssize_t i = 0; i < PyList_Size (objects); i++)
    if (gc_py_is_wrapper (PyList_GET_ITEM (objects, i)))
      enter (PyList_GET_ITEM (objects, i));
  return 0;
}

static void
gather (void)
{
  g_autoptr (PyObject) youngest = PyLong_FromLong (0);

  if (enter_generation (youngest) < 0)
    PyErr_WriteUnraisable (NULL);
}

static int
gather_between_bytecodes (void *unused)
{
  static gint64 next_at;
  gint64 now = g_get_monotonic_time ();

  g_atomic_int_set (&gathering_is_pending, FALSE);
  if (now >= next_at && Py_IsInitialized ())
    {
      gather ();
      next_at = now + GATHERING_SPACING * (g_get_monotonic_time () - now);
    }
  return 0;
}

/* Python collects when it has made more containers than it has freed, so hardly ever during a long
 * teardown. The pacing would miss all the wrappers of that time, and then get them at once. */
static void
on_work_done (const GcEvent *event, gpointer unused)
{
  if (event->work == GC_WORK_TEARDOWN && event->cause != GC_CAUSE_REQUEST && Py_IsInitialized () &&
      g_atomic_int_compare_and_exchange (&gathering_is_pending, FALSE, TRUE) &&
      Py_AddPendingCall (gather_between_bytecodes, NULL) < 0)
    g_atomic_int_set (&gathering_is_pending, FALSE);
}

void
gc_py_wrappers_init (void)
{
  wrappers = gc_seed_set_new ();

  subclass_dealloc = pygobject_lookup_class (G_TYPE_INITIALLY_UNOWNED)->tp_dealloc;

  /* Subclasses look these up in their base at each call. */
  inherited_traverse = PyGObject_Type.tp_traverse;
  inherited_clear = PyGObject_Type.tp_clear;
  inherited_dealloc = PyGObject_Type.tp_dealloc;
  PyGObject_Type.tp_traverse = traverse_wrapper;
  PyGObject_Type.tp_clear = clear_wrapper;
  PyGObject_Type.tp_dealloc = dealloc_wrapper;
}

int
gc_py_wrappers_track_all (void)
{
  if (tracks_all)
    return 0;

  tracks_all = TRUE;
  return enter_generation (Py_None);
}

void
gc_py_wrappers_prepare (void)
{
  static gboolean is_listening;

  if (!is_listening)
    gc_events_listen (on_work_done, NULL);
  is_listening = TRUE;
  gather ();
}

GcSeedSet *
gc_py_wrappers_get (void)
{
  return wrappers;
}
