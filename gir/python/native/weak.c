/* Reading weak references without letting go of the GIL, as a call through introspection would.
 * GLib 2.74 holds a global lock while g_weak_ref_get() notifies a toggle reference, which waits for
 * the GIL; a thread that has the GIL may be waiting for that lock in a last unref. */
#include "native.h"

#include "gc-weak-map.h"
#include "gc-weak-ref.h"

static gpointer
parse_instance (PyObject *wrapper, GType type)
{
  GObject *object;

  if (!gc_py_parse_object (wrapper, &object))
    return NULL;
  if (G_TYPE_CHECK_INSTANCE_TYPE (object, type))
    return object;
  return PyErr_Format (PyExc_TypeError, "expected a %s, not %s", g_type_name (type),
                       G_OBJECT_TYPE_NAME (object));
}

static PyObject *
weak_ref_get (PyObject *module, PyObject *wrapper)
{
  GcWeakRef *reference = parse_instance (wrapper, GC_TYPE_WEAK_REF);
  g_autoptr (GObject) target = reference != NULL ? gc_weak_ref_get (reference) : NULL;

  return reference != NULL ? pygobject_new (target) : NULL;
}

static PyObject *
weak_map_dup_keys (PyObject *module, PyObject *wrapper)
{
  GcWeakMap *map = parse_instance (wrapper, GC_TYPE_WEAK_MAP);
  g_autoptr (GPtrArray) keys = map != NULL ? gc_weak_map_dup_keys (map) : NULL;
  g_autoptr (PyObject) list = keys != NULL ? PyList_New (0) : NULL;

  for (guint i = 0; list != NULL && i < keys->len; i++)
    {
      g_autoptr (PyObject) key = pygobject_new (keys->pdata[i]);

      if (key == NULL || PyList_Append (list, key) < 0)
        return NULL;
    }
  return g_steal_pointer (&list);
}

static PyMethodDef functions[] = {
  { "weak_ref_get", weak_ref_get, METH_O },
  { "weak_map_dup_keys", weak_map_dup_keys, METH_O },
  { NULL },
};

int
gc_py_weak_init (PyObject *module)
{
  return PyModule_AddFunctions (module, functions);
}
