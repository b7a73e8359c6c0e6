#include "groups/callers.h"

#include <link.h>
#include <unwind.h>

#include "groups/bridge.h"
#include "heap/base/atomic.h"
#include "heap/base/events.h"

typedef struct
{
  GcLibrary *library;
  gboolean is_in_release;
  gboolean is_complete;
} Walk;

static guint64 now = 1;
static GCallback runtime_release;

void
gc_callers_set_release (GCallback function)
{
  gc_atomic_set (&runtime_release, function);
}

void
gc_callers_forget (void)
{
  now++;
}

static gboolean
contains (const GcLibrary *library, guintptr address)
{
  return address >= library->start && address < library->end;
}

static int
try_module (struct dl_phdr_info *module, size_t size, void *data)
{
  GcLibrary *library = data;

  library->start = G_MAXSIZE;
  library->end = 0;
  for (guint i = 0; i < module->dlpi_phnum; i++)
    if (module->dlpi_phdr[i].p_type == PT_LOAD)
      {
        guintptr start = module->dlpi_addr + module->dlpi_phdr[i].p_vaddr;

        library->start = MIN (library->start, start);
        library->end = MAX (library->end, start + module->dlpi_phdr[i].p_memsz);
      }
  return contains (library, (guintptr) library->function);
}

static _Unwind_Reason_Code
examine_frame (struct _Unwind_Context *frame, void *data)
{
  Walk *walk = data;
  guintptr address = _Unwind_GetIP (frame);
  guintptr function = _Unwind_GetRegionStart (frame);

  /* The unwinder also stops at code that it has no tables for, such as a JIT's. */
  walk->is_complete = address == 0;

  if (contains (walk->library, address))
    {
      walk->library->may_be_calling = TRUE;
      walk->library->is_releasing |= walk->is_in_release;
    }
  else if (function != 0 && (function == (guintptr) g_object_unref ||
                             function == (guintptr) gc_atomic_load (&runtime_release)))
    walk->is_in_release = TRUE;
  return _URC_NO_REASON;
}

static void
examine_stack (GcLibrary *library)
{
  Walk walk = { library };

  if (library->examined_at == 0)
    dl_iterate_phdr (try_module, library);

  library->examined_at = now;
  library->may_be_calling = library->is_releasing = FALSE;
  _Unwind_Backtrace (examine_frame, &walk);
  library->may_be_calling |= !walk.is_complete;
}

gboolean
gc_library_may_be_midway (GcLibrary *library, GcVisitor *visitor)
{
  if (library->examined_at != now)
    examine_stack (library);

  return library->is_releasing || (library->may_be_calling && !gc_visitor_wants_names (visitor) &&
                                   gc_events_get_cause () == GC_CAUSE_ALLOCATION);
}
