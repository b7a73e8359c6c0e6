#include "heap/base/debug.h"

#include <string.h>

#include "heap/base/atomic.h"
#include "heap/base/lock.h"

GcDebugFlags gc_debug_flags;

static const struct
{
  const char *name;
  GcDebugFlags flag;
  const char *help;
} known_flags[] = {
  { "verify", GC_DEBUG_VERIFY, "check the heap around every collection" },
  { "stress", GC_DEBUG_STRESS, "collect at every allocation" },
  { "guests", GC_DEBUG_GUESTS, "let GLib allocate every instance" },
  { "trace", GC_DEBUG_TRACE, "print one line per collection" },
  { "help", 0, "print this list" },
};

static GcLock fault_lock = GC_LOCK_INIT;
static struct
{
  guint skip;
  guint count;
} faults[GC_N_FAULTS];

static void
print_help (void)
{
  g_printerr ("GCOBJ_DEBUG takes a comma-separated list of:\n");
  for (gsize i = 0; i < G_N_ELEMENTS (known_flags); i++)
    g_printerr ("  %-8s%s\n", known_flags[i].name, known_flags[i].help);
}

static void
apply_flag (const char *name)
{
  for (gsize i = 0; i < G_N_ELEMENTS (known_flags); i++)
    if (g_ascii_strcasecmp (name, known_flags[i].name) == 0)
      {
        if (known_flags[i].flag == 0)
          print_help ();
        gc_debug_flags |= known_flags[i].flag;
        return;
      }

  g_critical ("GCOBJ_DEBUG: unknown flag '%s'; GCOBJ_DEBUG=help lists the known ones", name);
}

/* Not g_parse_debug_string(), which passes over a misspelt flag in silence. */
void
gc_debug_init (void)
{
  const char *setting = g_getenv ("GCOBJ_DEBUG");
  g_auto (GStrv) names = g_strsplit_set (setting != NULL ? setting : "", ",:; ", -1);

  for (char **name = names; *name != NULL; name++)
    if (**name != '\0')
      apply_flag (*name);
}

void
gc_debug_inject (GcFault fault, guint skip, guint count)
{
  gc_lock (&fault_lock);
  faults[fault].skip = skip;
  gc_atomic_set (&faults[fault].count, count);
  gc_unlock (&fault_lock);
}

gboolean
gc_debug_should_fail (GcFault fault)
{
  gboolean fail = FALSE;

  if G_LIKELY (gc_atomic_load (&faults[fault].count) == 0)
    return FALSE;

  gc_lock (&fault_lock);
  if (faults[fault].skip > 0)
    faults[fault].skip--;
  else if (faults[fault].count > 0)
    fail = gc_atomic_sub (&faults[fault].count, 1) > 0;
  gc_unlock (&fault_lock);
  return fail;
}
