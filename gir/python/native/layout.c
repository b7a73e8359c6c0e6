#include "layout.h"

#include <dlfcn.h>

#include "toggles.h"

/* PyGObjectFlags, which newer headers no longer define. */
enum
{
  USING_TOGGLE_REF = 1 << 0,
  IS_FLOATING_REF = 1 << 1,
  GOBJECT_WAS_FLOATING = 1 << 2,
};

/* PyGObjectData up to 3.54. */
typedef struct
{
  PyTypeObject *type;
  GSList *closures;
} ToggleData;

/* PyGObjectData from 3.56.2. The releases from 3.55 until then lack call_do_dispose. */
typedef struct
{
  PyTypeObject *type;
  PyObject *inst_dict;
  gboolean call_do_dispose;
  GSList *closures;
} OwnerData;

static GQuark wrapper_quark;
static GQuark data_quark;
static gboolean is_checked;
static gboolean uses_toggles;
static gboolean takes_floating_references;
static gsize closures_offset;
static PyTypeObject *method_type;
static Py_ssize_t receiver_offset;

PyObject *
gc_py_peek_wrapper (GObject *object)
{
  PyObject *wrapper = g_object_get_qdata (object, wrapper_quark);

  return wrapper != NULL && Py_REFCNT (wrapper) > 0 ? wrapper : NULL;
}

void
gc_py_forget_wrapper (GObject *object)
{
  g_object_set_qdata (object, wrapper_quark, NULL);
}

static gboolean
has_flag (PyObject *wrapper, guint flag)
{
  return uses_toggles && (((PyGObject *) wrapper)->private_flags.flags & flag) != 0;
}

gboolean
gc_py_uses_toggles (void)
{
  return uses_toggles;
}

gboolean
gc_py_layout_is_known (void)
{
  return is_checked;
}

gboolean
gc_py_is_toggled (PyObject *wrapper)
{
  return has_flag (wrapper, USING_TOGGLE_REF) || gc_py_has_own_toggle (wrapper);
}

gboolean
gc_py_is_floating (PyObject *wrapper)
{
  return has_flag (wrapper, IS_FLOATING_REF);
}

void
gc_py_sink (PyObject *wrapper)
{
  Py_XDECREF (pygobject_new (pygobject_get (wrapper)));
}

/* GtkBuilder names all that it makes, in qdata that depends on the type and on GTK's version. */
static gboolean
is_from_builder (GObject *object)
{
  static const char *const keys[] = { "gtk-builder-set-id", "gtk-builder-id",
                                      "gtk-builder-set-name", "gtk-builder-name" };

  for (gsize i = 0; i < G_N_ELEMENTS (keys); i++)
    if (g_object_get_data (object, keys[i]) != NULL)
      return TRUE;
  return FALSE;
}

/* gtk_widget_get_parent(), if GTK has been loaded. The extension does not link it. */
static GObject *(*get_parent) (GObject *widget);

static gboolean
has_parent (GObject *object)
{
  if (!g_type_is_a (G_OBJECT_TYPE (object), g_type_from_name ("GtkWidget")))
    return FALSE;
  if (get_parent == NULL)
    get_parent = dlsym (RTLD_DEFAULT, "gtk_widget_get_parent");
  return get_parent != NULL && get_parent (object) != NULL;
}

gboolean
gc_py_is_adopted (PyObject *wrapper)
{
  return !takes_floating_references || !has_flag (wrapper, GOBJECT_WAS_FLOATING) ||
         is_from_builder (pygobject_get (wrapper)) || has_parent (pygobject_get (wrapper));
}

PyObject *
gc_py_peek_attributes (GObject *object)
{
  OwnerData *data = uses_toggles ? NULL : g_object_get_qdata (object, data_quark);

  return data != NULL ? data->inst_dict : NULL;
}

GSList *
gc_py_peek_handlers (GObject *object)
{
  gpointer data = g_object_get_qdata (object, data_quark);

  return data != NULL ? G_STRUCT_MEMBER (GSList *, data, closures_offset) : NULL;
}

PyTypeObject *
gc_py_peek_class (GObject *object)
{
  PyObject *wrapper = gc_py_peek_wrapper (object);
  ToggleData *data = g_object_get_qdata (object, data_quark);

  if (wrapper != NULL)
    return Py_TYPE (wrapper);
  return data != NULL ? data->type : NULL;
}

PyObject *
gc_py_peek_receiver (PyObject *object)
{
  if (Py_TYPE (object) != method_type)
    return NULL;
  return G_STRUCT_MEMBER (PyObject *, object, receiver_offset);
}

static gboolean
check_toggle (PyObject *wrapper)
{
  GObject *object = pygobject_get (wrapper);
  Py_ssize_t before = Py_REFCNT (wrapper);
  Py_ssize_t gained;

  g_object_ref (object);
  gained = Py_REFCNT (wrapper) - before;
  g_object_unref (object);

  uses_toggles = gained != 0;
  return gained == gc_py_is_toggled (wrapper) && !gc_py_is_floating (wrapper) &&
         Py_REFCNT (wrapper) == before;
}

static gboolean
check_attributes (PyObject *wrapper)
{
  PyObject *attributes = ((PyGObject *) wrapper)->inst_dict;

  if (attributes == NULL || !PyDict_Check (attributes))
    return FALSE;
  if (uses_toggles)
    return Py_REFCNT (attributes) == 1;
  return Py_REFCNT (attributes) == 2 &&
         gc_py_peek_attributes (pygobject_get (wrapper)) == attributes;
}

/* Finds the list as the word that changes from NULL when the first handler is connected, so that
 * no word is followed on a guess. Every layout has the word that is tried first; a later one is
 * read only when the earlier ones have proved to be something else. */
static gboolean
check_handlers (PyObject *wrapper)
{
  gpointer data = g_object_get_qdata (pygobject_get (wrapper), data_quark);
  gsize first =
      uses_toggles ? offsetof (ToggleData, closures) : offsetof (OwnerData, call_do_dispose);
  g_autoptr (PyObject) handler = PyObject_GetAttrString (wrapper, "connect");
  g_autoptr (PyObject) id = NULL;
  PyGClosure *closure;
  GSList *list;

  if (handler == NULL || G_STRUCT_MEMBER (gpointer, data, first) != NULL)
    return FALSE;

  id = PyObject_CallFunction (handler, "sOO", "notify", handler, Py_None);
  closures_offset = first;
  if (!uses_toggles && G_STRUCT_MEMBER (gpointer, data, first) == NULL)
    closures_offset = offsetof (OwnerData, closures);

  list = gc_py_peek_handlers (pygobject_get (wrapper));
  if (id == NULL || list == NULL || list->next != NULL ||
      g_signal_handler_find (pygobject_get (wrapper), G_SIGNAL_MATCH_CLOSURE, 0, 0, list->data,
                             NULL, NULL) != PyLong_AsUnsignedLong (id))
    return FALSE;

  closure = list->data;
  if (closure->callback != handler || Py_REFCNT (handler) != 2 || closure->swap_data != NULL ||
      closure->extra_args == NULL || !PyTuple_Check (closure->extra_args))
    return FALSE;

  g_closure_invalidate (&closure->closure);
  return Py_REFCNT (handler) == 1 && gc_py_peek_handlers (pygobject_get (wrapper)) == NULL;
}

/* Optional: without it such methods keep their receivers alive. */
static void
find_receiver (PyObject *wrapper)
{
  Py_ssize_t before = Py_REFCNT (wrapper);
  g_autoptr (PyObject) method = PyObject_GetAttrString (wrapper, "notify");

  if (method == NULL || PyObject_IS_GC (method) || Py_REFCNT (wrapper) != before + 1)
    return;

  for (Py_ssize_t offset = sizeof (PyObject); offset < Py_TYPE (method)->tp_basicsize;
       offset += sizeof (gpointer))
    if (G_STRUCT_MEMBER (PyObject *, method, offset) == wrapper)
      {
        method_type = Py_TYPE (method);
        receiver_offset = offset;
      }
}

static const char *
check_probe (PyObject *wrapper)
{
  GObject *object = pygobject_get (wrapper);
  ToggleData *data;

  if (PyGObject_Type.tp_basicsize != sizeof (PyGObject) || !G_IS_OBJECT (object) ||
      object->ref_count != 1 || gc_py_peek_wrapper (object) != wrapper)
    return "how a wrapper is tied to its GObject";
  if (PyObject_SetAttrString (wrapper, "probe", Py_None) < 0 || !check_toggle (wrapper))
    return "its toggle references";

  /* Older versions make the instance data only when something asks for it. */
  Py_XDECREF (PyObject_CallMethod (PyImport_AddModule ("gc"), "get_referents", "O", wrapper));
  data = g_object_get_qdata (object, data_quark);
  if (data == NULL || data->type != Py_TYPE (wrapper))
    return "its instance data";
  if (!check_attributes (wrapper))
    return "who owns an object's attributes";
  if (!check_handlers (wrapper))
    return "its list of signal handlers";

  find_receiver (wrapper);
  return NULL;
}

static gboolean
is_older_than (int minor)
{
  g_autoptr (PyObject) gi = PyImport_ImportModule ("gi");
  g_autoptr (PyObject) version = gi != NULL ? PyObject_GetAttrString (gi, "version_info") : NULL;
  g_autoptr (PyObject) limit = Py_BuildValue ("(ii)", 3, minor);

  return version == NULL || limit == NULL || PyObject_RichCompareBool (version, limit, Py_LT) != 0;
}

const char *
gc_py_layout_check (void)
{
#ifdef Py_GIL_DISABLED
  return "reference counts in a Python without the GIL";
#else
  g_autoptr (PyObject) gc = PyImport_ImportModule ("gc");
  g_autoptr (PyObject) wrapper =
      PyObject_CallNoArgs ((PyObject *) pygobject_lookup_class (G_TYPE_OBJECT));
  const char *failure = "how to make an object";

  wrapper_quark = g_quark_from_static_string ("PyGObject::wrapper");
  data_quark = g_quark_from_static_string ("PyGObject::instance-data");
  if (gc != NULL && wrapper != NULL)
    failure = check_probe (wrapper);

  PyErr_Clear ();
  takes_floating_references = is_older_than (44);
  PyErr_Clear ();
  is_checked = failure == NULL;
  return failure;
#endif
}
