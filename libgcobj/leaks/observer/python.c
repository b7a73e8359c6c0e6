#include "leaks/observer/python.h"

#include <dlfcn.h>
#include <string.h>

/* METH_VARARGS | METH_KEYWORDS, METH_NOARGS and Py_file_input. */
#define TAKES_ANYTHING 3
#define TAKES_NOTHING 4
#define STATEMENTS 257

typedef gpointer (*Method) (gpointer self, gpointer args, gpointer keywords);

typedef struct
{
  const char *name;
  Method method;
  int flags;
  const char *doc;
} MethodDef;

#define FOR_EACH_FUNCTION(F)                                                                       \
  F (int, Py_IsInitialized, (void) )                                                               \
  F (void, Py_DecRef, (gpointer))                                                                  \
  F (gpointer, Py_BuildValue, (const char *, ...))                                                 \
  F (gpointer, Py_CompileString, (const char *, const char *, int) )                               \
  F (char *, PyBytes_AsString, (gpointer))                                                         \
  F (int, PyCFunction_GetFlags, (gpointer))                                                        \
  F (Method, PyCFunction_GetFunction, (gpointer))                                                  \
  F (gpointer, PyCFunction_NewEx, (MethodDef *, gpointer, gpointer))                               \
  F (void, PyErr_Fetch, (gpointer *, gpointer *, gpointer *) )                                     \
  F (void, PyErr_Restore, (gpointer, gpointer, gpointer))                                          \
  F (gpointer, PyEval_EvalCode, (gpointer, gpointer, gpointer))                                    \
  F (gpointer, PyFrame_GetBack, (gpointer))                                                        \
  F (gpointer, PyFrame_GetCode, (gpointer))                                                        \
  F (int, PyFrame_GetLineNumber, (gpointer))                                                       \
  F (int, PyGC_Disable, (void) )                                                                   \
  F (int, PyGC_Enable, (void) )                                                                    \
  F (int, PyGILState_Ensure, (void) )                                                              \
  F (gpointer, PyGILState_GetThisThreadState, (void) )                                             \
  F (void, PyGILState_Release, (int) )                                                             \
  F (gpointer, PyImport_ImportModule, (const char *) )                                             \
  F (gpointer, PyObject_GetAttr, (gpointer, gpointer))                                             \
  F (gpointer, PyObject_GetAttrString, (gpointer, const char *) )                                  \
  F (gpointer, PyObject_Str, (gpointer))                                                           \
  F (gpointer, PyThreadState_GetFrame, (gpointer))                                                 \
  F (gpointer, PyTuple_GetItem, (gpointer, gssize))                                                \
  F (gpointer, PyUnicode_EncodeFSDefault, (gpointer))                                              \
  F (gpointer, PyUnicode_InternFromString, (const char *) )

#define DECLARE(result, name, parameters) static result (*name) parameters;
FOR_EACH_FUNCTION (DECLARE)

typedef struct
{
  int state;
  int was_collecting;
  gpointer type, value, traceback;
} Visit;

static gboolean is_found;
static gpointer file_key, function_key;

static Method original_register;
static gpointer exit_module, exit_arguments;
static void (*register_hook) (gpointer function);
static void (*exit_hook) (void);

/* A frame object is made on demand, and that must not start Python's collector at a new place. */
static gboolean
enter (Visit *visit)
{
  if (!is_found || !Py_IsInitialized () || PyGILState_GetThisThreadState () == NULL)
    return FALSE;
  visit->state = PyGILState_Ensure ();
  visit->was_collecting = PyGC_Disable ();
  PyErr_Fetch (&visit->type, &visit->value, &visit->traceback);
  return TRUE;
}

static void
leave (Visit *visit)
{
  PyErr_Restore (visit->type, visit->value, visit->traceback);
  if (visit->was_collecting)
    PyGC_Enable ();
  PyGILState_Release (visit->state);
}

gboolean
gc_python_is_found (void)
{
  return is_found;
}

void
gc_python_find (void)
{
  gboolean has_all = TRUE;
  Visit visit;

#define LOOK_UP(result, name, parameters) has_all &= (name = dlsym (RTLD_DEFAULT, #name)) != NULL;
  FOR_EACH_FUNCTION (LOOK_UP)

  is_found = has_all;
  is_found = enter (&visit);
  if (!is_found)
    return;
  file_key = PyUnicode_InternFromString ("co_filename");
  function_key = PyUnicode_InternFromString ("co_name");
  leave (&visit);
}

/* Takes over @text, which may be NULL. */
static const char *
intern (gpointer text)
{
  gpointer bytes = text != NULL ? PyUnicode_EncodeFSDefault (text) : NULL;
  const char *result = g_intern_string (bytes != NULL ? PyBytes_AsString (bytes) : "?");

  Py_DecRef (bytes);
  Py_DecRef (text);
  return result;
}

static gboolean
is_binding (const char *file)
{
  return strstr (file, "/gi/overrides/") != NULL || strstr (file, "/gi/_") != NULL ||
         strstr (file, "/_gcobj/") != NULL || g_str_has_prefix (file, "<frozen ");
}

gsize
gc_python_get_frames (GcFrame *frames, gsize max_frames)
{
  gsize n_frames = 0;
  gpointer frame;
  Visit visit;

  if (!enter (&visit))
    return 0;

  frame = PyThreadState_GetFrame (PyGILState_GetThisThreadState ());
  while (frame != NULL)
    {
      gpointer code = PyFrame_GetCode (frame), done = frame;
      const char *file = intern (PyObject_GetAttr (code, file_key));

      if (!is_binding (file))
        frames[n_frames++] = (GcFrame){ file, intern (PyObject_GetAttr (code, function_key)),
                                        MAX (PyFrame_GetLineNumber (frame), 0) };
      frame = n_frames < max_frames ? PyFrame_GetBack (frame) : NULL;
      Py_DecRef (code);
      Py_DecRef (done);
    }
  leave (&visit);
  return n_frames;
}

static gpointer
run_exit_hook (gpointer self, gpointer args, gpointer keywords)
{
  exit_hook ();
  return Py_BuildValue ("");
}

/* The last to be registered is the first to run. */
static gpointer
register_at_exit (gpointer self, gpointer args, gpointer keywords)
{
  gpointer result = original_register (self, args, keywords);

  if (result != NULL)
    {
      register_hook (PyTuple_GetItem (args, 0));
      Py_DecRef (original_register (exit_module, exit_arguments, NULL));
    }
  return result;
}

void
gc_python_observe_exit (void (*on_register) (gpointer function), void (*on_exit) (void))
{
  static MethodDef definition = { "gcobj_leaks", run_exit_hook, TAKES_NOTHING };
  gpointer function;
  Visit visit;

  if (!enter (&visit))
    return;

  register_hook = on_register;
  exit_hook = on_exit;
  exit_module = PyImport_ImportModule ("atexit");
  function = exit_module != NULL ? PyObject_GetAttrString (exit_module, "register") : NULL;
  if (function != NULL && PyCFunction_GetFlags (function) == TAKES_ANYTHING)
    {
      /* A built-in function has its definition behind the object's header. */
      MethodDef *theirs = ((MethodDef **) function)[2];

      original_register = PyCFunction_GetFunction (function);
      exit_arguments = Py_BuildValue ("(N)", PyCFunction_NewEx (&definition, NULL, NULL));
      Py_DecRef (original_register (exit_module, exit_arguments, NULL));
      if (theirs->method == original_register)
        theirs->method = register_at_exit;
    }
  Py_DecRef (function);
  leave (&visit);
}

char *
gc_python_run (const char *code, const char *path)
{
  gpointer globals, compiled, result = NULL, type, value, traceback;
  char *error = NULL;
  Visit visit;

  if (!enter (&visit))
    return NULL;

  globals = Py_BuildValue ("{sy}", "path", path);
  compiled = Py_CompileString (code, "<gcobj-leaks>", STATEMENTS);
  if (globals != NULL && compiled != NULL)
    result = PyEval_EvalCode (compiled, globals, globals);
  PyErr_Fetch (&type, &value, &traceback);
  if (result == NULL)
    error = g_strdup (intern (value != NULL ? PyObject_Str (value) : NULL));

  Py_DecRef (type);
  Py_DecRef (value);
  Py_DecRef (traceback);
  Py_DecRef (result);
  Py_DecRef (compiled);
  Py_DecRef (globals);
  leave (&visit);
  return error;
}
