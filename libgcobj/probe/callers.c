#include "probe/callers.h"

#include <dlfcn.h>
#include <pthread.h>
#include <unwind.h>

#include "heap/base/events.h"
#include "probe/peek.h"

typedef struct
{
  GcLibrary *library;
  gboolean is_complete;
  guintptr last_frame; /* the stack pointer of the outermost frame that was reached */
} Walk;

static guint64 now = 1;

void
gc_callers_forget (void)
{
  now++;
}

static gboolean
is_call_in_progress (const GcLibrary *library, guintptr return_address)
{
  Dl_info info;

  if (return_address <= library->start || return_address > library->end)
    return FALSE;

  return library->main_functions == NULL ||
         dladdr (GSIZE_TO_POINTER (return_address - 1), &info) == 0 || info.dli_sname == NULL ||
         !g_strv_contains (library->main_functions, info.dli_sname);
}

static _Unwind_Reason_Code
examine_frame (struct _Unwind_Context *frame, void *data)
{
  Walk *walk = data;
  guintptr address = _Unwind_GetIP (frame);

  /* The unwinder also stops at code that it has no tables for, such as a JIT's. */
  walk->is_complete = address == 0;
  walk->last_frame = _Unwind_GetCFA (frame);
  walk->library->is_midway = is_call_in_progress (walk->library, address);
  return walk->library->is_midway ? _URC_NORMAL_STOP : _URC_NO_REASON;
}

static guintptr
find_stack_end (void)
{
  pthread_attr_t attributes;
  gpointer start = NULL;
  size_t size = 0;

  if (pthread_getattr_np (pthread_self (), &attributes) == 0)
    {
      pthread_attr_getstack (&attributes, &start, &size);
      pthread_attr_destroy (&attributes);
    }
  return (guintptr) start + size;
}

/* Takes every word from @address up for a return address. A stale one errs on the safe side. */
static gboolean
may_have_caller_above (const GcLibrary *library, guintptr address)
{
  static __thread guintptr end;
  guintptr words[256];

  if (end == 0)
    end = find_stack_end ();
  if (address == 0 || address >= end)
    return TRUE;

  for (; address < end; address += sizeof words)
    {
      gsize size = MIN (sizeof words, end - address);

      if (!gc_peek (GSIZE_TO_POINTER (address), words, size))
        return TRUE;
      for (gsize i = 0; i < size / sizeof *words; i++)
        if (is_call_in_progress (library, words[i]))
          return TRUE;
    }
  return FALSE;
}

/* The one place that is taken to be safe where the stack cannot tell, so that a stale word does not
 * stop collection for good. */
static gboolean
is_outermost_idle_time (void)
{
  return gc_events_get_cause () == GC_CAUSE_IDLE && g_main_depth () == 1;
}

static void
examine_stack (GcLibrary *library)
{
  Walk walk = { library };

  /* It is linked into the program, so its code cannot be told from the program's. */
  if (!gc_library_locate (library) || library->end == 0)
    {
      library->is_midway = !is_outermost_idle_time ();
      return;
    }

  library->is_midway = FALSE;
  _Unwind_Backtrace (examine_frame, &walk);
  if (!library->is_midway && !walk.is_complete && !is_outermost_idle_time ())
    library->is_midway = may_have_caller_above (library, walk.last_frame);
}

gboolean
gc_library_is_midway (GcLibrary *library)
{
  if (library->examined_at != now)
    examine_stack (library);

  library->examined_at = now;
  return library->is_midway;
}
