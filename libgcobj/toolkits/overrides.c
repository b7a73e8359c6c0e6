#include "toolkits/overrides.h"

#include "groups/boxed.h"
#include "toolkits/overrides-folder.h"

void
gc_toolkit_check_overrides (void)
{
  /* PyGObject registers the type as it is imported, and the overrides a tracer for it. */
  GType python_object = g_type_from_name ("PyObject");

  if (python_object == G_TYPE_INVALID || gc_boxed_is_traced (python_object))
    return;

#ifdef GC_OVERRIDES_FOLDER
  g_warning ("The Python overrides of GcObj are not loaded, so no cycle through a Python object "
             "will be freed. Put the folder that holds _gcobj and gi/overrides/GcObj.py on "
             "PYTHONPATH. They are installed in %s",
             GC_OVERRIDES_FOLDER);
#else
  g_warning ("GcObj was built without its Python overrides, so no cycle through a Python object "
             "will be freed. Build it with -Dpython=enabled.");
#endif
}
