#include "leaks/observer/sites.h"

#include <string.h>
#include <unwind.h>

#include "leaks/observer/imports.h"
#include "leaks/observer/python.h"

#define MAX_FRAMES 14
#define BINDING_FRAMES 9

/* A template within a template puts dozens of GTK's frames between two of the program's. */
#define MAX_STEPS 96

/* Once it has left the program for so many frames, the rest is the main loop. */
#define MAX_GAP 10

typedef struct
{
  gsize n_frames;
  GcFrame frames[MAX_FRAMES];
  gsize max_frames;
  guint n_steps;
  guint gap;
} Walk;

static GMutex lock;
static GHashTable *sites;

static gsize
size_of (const GcSite *site)
{
  return sizeof *site + site->n_frames * sizeof (GcFrame);
}

static guint
site_hash (gconstpointer key)
{
  const GcSite *site = key;
  guint hash = 0;

  for (gsize i = 0; i < site->n_frames; i++)
    hash = hash * 1000003 + site->frames[i].place + (guintptr) site->frames[i].function;
  return hash;
}

static gboolean
site_equal (gconstpointer a, gconstpointer b)
{
  return size_of (a) == size_of (b) && memcmp (a, b, size_of (a)) == 0;
}

static const GcSite *
intern (const Walk *walk)
{
  g_autoptr (GMutexLocker) locker G_GNUC_UNUSED = g_mutex_locker_new (&lock);
  GcSite *site;

  if (walk->n_frames == 0)
    return NULL;
  if (sites == NULL)
    sites = g_hash_table_new (site_hash, site_equal);
  site = g_hash_table_lookup (sites, walk);
  if (site == NULL)
    g_hash_table_add (sites, site = g_memdup2 (walk, size_of ((const GcSite *) walk)));
  return site;
}

static _Unwind_Reason_Code
add_frame (struct _Unwind_Context *context, void *data)
{
  Walk *walk = data;
  guintptr address = _Unwind_GetIP (context);

  if (gc_imports_is_program ((gpointer) address))
    {
      walk->frames[walk->n_frames++] = (GcFrame){ .place = address };
      walk->gap = 0;
    }
  else if (walk->n_frames > 0)
    walk->gap++;

  return walk->n_frames < walk->max_frames && ++walk->n_steps < MAX_STEPS && walk->gap < MAX_GAP
             ? _URC_NO_REASON
             : _URC_END_OF_STACK;
}

const GcSite *
gc_site_here (gsize n_callers)
{
  Walk walk = { .max_frames = 1 + n_callers };

  walk.n_frames = gc_python_get_frames (walk.frames, walk.max_frames);
  if (gc_imports_has_bindings ())
    walk.max_frames = MIN (walk.max_frames + BINDING_FRAMES, MAX_FRAMES);
  if (walk.n_frames == 0)
    _Unwind_Backtrace (add_frame, &walk);
  return intern (&walk);
}

const GcSite *
gc_site_of_call (gconstpointer caller)
{
  return gc_python_is_found () || gc_imports_has_bindings () || !gc_imports_is_program (caller)
             ? gc_site_here (0)
             : gc_site_at (caller);
}

const GcSite *
gc_site_at (gconstpointer caller)
{
  return intern (&(Walk){ 1, { { .place = (guintptr) caller } } });
}
