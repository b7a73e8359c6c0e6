#include "leaks/observer/calls.h"

#include <dlfcn.h>
#include <errno.h>
#include <string.h>

#include "leaks/observer/imports.h"
#include "leaks/observer/notes.h"
#include "leaks/observer/occasions.h"
#include "leaks/observer/sites.h"

/* A reference that was given to a container is never seen to go, so the oldest are forgotten. */
#define MAX_REFS 16

/* After so many, a widget's references get only the caller's address, as other objects' do. */
#define MAX_UNWOUND 16

#define MAX_CLOSURES_IN_CALL 4

/* The functions that the macros below take over have no more parameters, and only words. */
#define PARAMETERS gpointer a, gpointer b, gpointer c, gpointer d, gpointer e, gpointer f
#define ARGUMENTS a, b, c, d, e, f
#define CALLER __builtin_return_address (0)

typedef gpointer (*Function) (PARAMETERS);

static const GcObservations *observed;

static __thread gpointer just_referenced;
static __thread gpointer new_closures[MAX_CLOSURES_IN_CALL];
static __thread guint n_new_closures;

/* Locked. NULL if @object is not tracked. */
static GcHistory *
get_history (gpointer object)
{
  GcTracked *tracked = gc_instances_lookup (observed->instances, object);

  if (tracked != NULL && tracked->data == NULL)
    tracked->data = g_new0 (GcHistory, 1);
  return tracked != NULL ? tracked->data : NULL;
}

static void
note_ref (gpointer object, gboolean is_first, gconstpointer caller)
{
  GcTakenRef ref = { .is_first = is_first };
  GcHistory *history;
  gboolean unwinds;

  just_referenced = object;
  gc_instances_lock (observed->instances);
  history = get_history (object);
  unwinds = history != NULL && history->made_at != NULL && history->n_unwound++ < MAX_UNWOUND;
  gc_instances_unlock (observed->instances);
  if (history == NULL)
    return;

  /* Unlocked, since this may wait for the GIL. The new reference keeps @history. Vala takes its
   * references in a function of their own, so one caller is needed. */
  ref.site = unwinds ? gc_site_here (1) : gc_site_at (caller);

  gc_instances_lock (observed->instances);
  if (history->refs == NULL)
    history->refs = g_array_new (FALSE, FALSE, sizeof ref);
  if (history->refs->len == MAX_REFS)
    g_array_remove_index (history->refs, 0);
  g_array_append_val (history->refs, ref);
  gc_instances_unlock (observed->instances);
}

/* Locked. */
static GArray *
peek_refs (gpointer object)
{
  const GcTracked *tracked = gc_instances_lookup (observed->instances, object);
  const GcHistory *history = tracked != NULL ? tracked->data : NULL;

  return history != NULL && history->refs != NULL && history->refs->len > 0 ? history->refs : NULL;
}

/* Nothing says which reference is dropped. A library drops one that it was given. The program
 * mostly drops the one that it made the object with, and after that its newest. */
static void
note_unref (gpointer object, gconstpointer caller)
{
  gboolean is_given = !gc_imports_is_program (caller);
  GArray *refs;

  just_referenced = NULL;
  gc_instances_lock (observed->instances);
  refs = peek_refs (object);
  if (refs != NULL && !is_given && g_array_index (refs, GcTakenRef, 0).is_first && refs->len <= 2)
    g_array_remove_index (refs, 0);
  else
    for (guint i = refs != NULL ? refs->len : 0; i-- > 0;)
      if (g_array_index (refs, GcTakenRef, i).is_given == is_given)
        {
          g_array_remove_index (refs, i);
          break;
        }
  gc_instances_unlock (observed->instances);
}

static gboolean
take_reference (gpointer object)
{
  GArray *refs;

  if (g_steal_pointer (&just_referenced) != object || object == NULL)
    return FALSE;

  gc_instances_lock (observed->instances);
  refs = peek_refs (object);
  if (refs != NULL)
    g_array_index (refs, GcTakenRef, refs->len - 1).is_given = TRUE;
  gc_instances_unlock (observed->instances);
  return TRUE;
}

static void
note_call (GcNoteKind kind, guintptr key, gpointer object, gpointer data, gconstpointer caller)
{
  int saved_errno = errno;
  GcNote note = { kind, key, object, .has_reference = take_reference (data) };

  note.site = gc_site_of_call (caller);
  gc_notes_add (note);
  errno = saved_errno;
}

/* Most data without a destroy function owns nothing, and is not worth a note. */
static void
note_plain_data (gpointer object, GQuark key, gpointer data, gconstpointer caller)
{
  if (data != NULL && data == just_referenced)
    note_call (GC_NOTE_QDATA, key, object, data, caller);
  else
    gc_notes_remove (GC_NOTE_QDATA, key, object);
}

#define DEFINE_REPLACEMENT(name, before, after)                                                    \
  static Function original_##name;                                                                 \
  static gpointer replace_##name (PARAMETERS)                                                      \
  {                                                                                                \
    gpointer result;                                                                               \
                                                                                                   \
    before;                                                                                        \
    result = original_##name (ARGUMENTS);                                                          \
    after;                                                                                         \
    return result;                                                                                 \
  }

#define AFTER(name, statement) DEFINE_REPLACEMENT (name, , statement)

#define CONNECTS(name) AFTER (name, note_call (GC_NOTE_HANDLER, (gulong) result, a, d, CALLER))

#define ADDS_SOURCE(name, data)                                                                    \
  AFTER (name, note_call (GC_NOTE_SOURCE, GPOINTER_TO_UINT (result), NULL, data, CALLER))

#define SETS_DATA(name, quark) AFTER (name, note_plain_data (a, quark, c, CALLER))

/* The caller had no choice, so this is no sign that it means to give the reference away. */
#define RETURNS_REFERENCE(name)                                                                    \
  AFTER (name, note_ref (result, FALSE, CALLER); just_referenced = NULL)

#define MAKES_CLOSURE(name)                                                                        \
  AFTER (name, if (n_new_closures < MAX_CLOSURES_IN_CALL) new_closures[n_new_closures++] = d)

#define RUNS_LOOP(name)                                                                            \
  DEFINE_REPLACEMENT (name, gc_occasions_enter_loop (), gc_occasions_leave_loop ())

CONNECTS (g_signal_connect_data)
CONNECTS (g_signal_connect_closure)
CONNECTS (g_signal_connect_closure_by_id)
ADDS_SOURCE (g_idle_add, b)
ADDS_SOURCE (g_idle_add_once, b)
ADDS_SOURCE (g_idle_add_full, c)
ADDS_SOURCE (g_timeout_add, c)
ADDS_SOURCE (g_timeout_add_once, c)
ADDS_SOURCE (g_timeout_add_seconds, c)
ADDS_SOURCE (g_timeout_add_seconds_once, c)
ADDS_SOURCE (g_timeout_add_full, d)
ADDS_SOURCE (g_timeout_add_seconds_full, d)
ADDS_SOURCE (g_io_add_watch, d)
ADDS_SOURCE (g_io_add_watch_full, e)
ADDS_SOURCE (g_unix_fd_add, d)
ADDS_SOURCE (g_unix_fd_add_full, e)
ADDS_SOURCE (gdk_threads_add_idle, b)
ADDS_SOURCE (gdk_threads_add_timeout, c)
ADDS_SOURCE (gdk_threads_add_timeout_seconds, c)
AFTER (g_source_attach,
       if (b == NULL || b == g_main_context_default ())
           note_call (GC_NOTE_SOURCE, GPOINTER_TO_UINT (result), NULL, NULL, CALLER))
AFTER (g_object_set_data_full, note_call (GC_NOTE_QDATA, g_quark_try_string (b), a, c, CALLER))
AFTER (g_object_set_qdata_full, note_call (GC_NOTE_QDATA, GPOINTER_TO_UINT (b), a, c, CALLER))
SETS_DATA (g_object_set_data, g_quark_try_string (b))
SETS_DATA (g_object_set_qdata, GPOINTER_TO_UINT (b))
RETURNS_REFERENCE (g_list_model_get_item)
RETURNS_REFERENCE (g_list_model_get_object)
RETURNS_REFERENCE (g_value_dup_object)
RETURNS_REFERENCE (g_weak_ref_get)
AFTER (g_object_ref, note_ref (a, FALSE, CALLER))
AFTER (g_object_ref_sink, note_ref (a, TRUE, CALLER))
DEFINE_REPLACEMENT (g_object_unref, note_unref (a, CALLER), )
MAKES_CLOSURE (g_callable_info_prepare_closure)
MAKES_CLOSURE (g_callable_info_create_closure)
MAKES_CLOSURE (gi_callable_info_create_closure)
RUNS_LOOP (g_main_loop_run)
RUNS_LOOP (gtk_main)

static __typeof__ (g_object_bind_property_with_closures)
    *original_g_object_bind_property_with_closures;

static void
forget_transform (gpointer unused, GClosure *closure)
{
  gc_notes_remove (GC_NOTE_TRANSFORM, (guintptr) closure, NULL);
}

/* @owner is the end of the binding whose changes call @closure. */
static void
note_transform (GClosure *closure, gpointer owner)
{
  if (closure == NULL)
    return;
  gc_notes_add ((GcNote){ GC_NOTE_TRANSFORM, (guintptr) closure, owner, .site = gc_site_here (0) });
  g_closure_add_invalidate_notifier (closure, NULL, forget_transform);
}

static GBinding *
replace_g_object_bind_property_with_closures (gpointer source,
                                              const char *source_property,
                                              gpointer target,
                                              const char *target_property,
                                              GBindingFlags flags,
                                              GClosure *to,
                                              GClosure *from)
{
  note_transform (to, source);
  note_transform (from, target);
  return original_g_object_bind_property_with_closures (source, source_property, target,
                                                        target_property, flags, to, from);
}

static Function original_ffi_call;

static gboolean
is_constructor (gconstpointer function)
{
  Dl_info info;

  return dladdr (function, &info) != 0 && info.dli_sname != NULL &&
         strstr (info.dli_sname, "_new") != NULL;
}

/* PyGObject makes the closures for a call's callbacks just before the call. Their owner is the
 * receiver, or what a constructor returns. ffi_cif has the number of arguments second. */
static void
call_with_closures (const guint *cif, gpointer function, gpointer result, gpointer *arguments)
{
  gpointer closures[MAX_CLOSURES_IN_CALL];
  guint n_closures = n_new_closures;
  GcNote note = { GC_NOTE_CLOSURE, .site = gc_site_here (0), .callee = function };

  memcpy (closures, new_closures, sizeof closures);
  n_new_closures = 0;
  if (cif[1] > 0)
    memcpy (&note.object, arguments[0], sizeof note.object);
  original_ffi_call ((gpointer) cif, function, result, arguments, NULL, NULL);

  gc_instances_lock (observed->instances);
  if (gc_instances_lookup (observed->instances, *(gpointer *) result) == NULL)
    result = NULL;
  gc_instances_unlock (observed->instances);
  if (result != NULL && is_constructor (function))
    note.object = *(gpointer *) result;

  for (guint i = 0; i < n_closures; i++)
    {
      note.key = (guintptr) closures[i];
      gc_notes_add (note);
    }
}

/* PyGObject looks its functions up by name, so no table of imports has them. */
static void
replace_ffi_call (gpointer cif, gpointer function, gpointer result, gpointer *arguments)
{
  gboolean is_loop = function == (gpointer) g_main_loop_run || function == observed->gtk.main;

  if (is_loop)
    gc_occasions_enter_loop ();
  if (n_new_closures > 0 && result != NULL)
    call_with_closures (cif, function, result, arguments);
  else
    original_ffi_call (cif, function, result, arguments, NULL, NULL);
  if (is_loop)
    gc_occasions_leave_loop ();
}

#define IMPORT(name, in)                                                                           \
  {                                                                                                \
#name, replace_##name, &original_##name, GC_MODULE_##in                                        \
  }

void
gc_calls_observe (const GcObservations *observations)
{
  static const GcImport imports[] = {
    IMPORT (g_signal_connect_data, PROGRAM),
    IMPORT (g_signal_connect_closure, PROGRAM),
    IMPORT (g_signal_connect_closure_by_id, SYSTEM),
    IMPORT (g_idle_add, PROGRAM),
    IMPORT (g_idle_add_once, PROGRAM),
    IMPORT (g_idle_add_full, PROGRAM),
    IMPORT (g_timeout_add, PROGRAM),
    IMPORT (g_timeout_add_once, PROGRAM),
    IMPORT (g_timeout_add_seconds, PROGRAM),
    IMPORT (g_timeout_add_seconds_once, PROGRAM),
    IMPORT (g_timeout_add_full, PROGRAM),
    IMPORT (g_timeout_add_seconds_full, PROGRAM),
    IMPORT (g_io_add_watch, PROGRAM),
    IMPORT (g_io_add_watch_full, PROGRAM),
    IMPORT (g_unix_fd_add, PROGRAM),
    IMPORT (g_unix_fd_add_full, PROGRAM),
    IMPORT (gdk_threads_add_idle, PROGRAM),
    IMPORT (gdk_threads_add_timeout, PROGRAM),
    IMPORT (gdk_threads_add_timeout_seconds, PROGRAM),
    IMPORT (g_source_attach, PROGRAM),
    IMPORT (g_object_set_data_full, PROGRAM),
    IMPORT (g_object_set_qdata_full, PROGRAM),
    IMPORT (g_object_set_data, PROGRAM),
    IMPORT (g_object_set_qdata, PROGRAM),
    IMPORT (g_list_model_get_item, PROGRAM),
    IMPORT (g_list_model_get_object, PROGRAM),
    IMPORT (g_value_dup_object, PROGRAM),
    IMPORT (g_weak_ref_get, PROGRAM),
    IMPORT (g_object_ref, PROGRAM),
    IMPORT (g_object_ref_sink, PROGRAM),
    IMPORT (g_object_unref, PROGRAM),
    IMPORT (g_main_loop_run, PROGRAM),
    IMPORT (gtk_main, PROGRAM),
    IMPORT (g_callable_info_prepare_closure, PYGOBJECT),
    IMPORT (g_callable_info_create_closure, PYGOBJECT),
    IMPORT (gi_callable_info_create_closure, PYGOBJECT),
    IMPORT (g_object_bind_property_with_closures, PYGOBJECT),
    IMPORT (ffi_call, PYGOBJECT),
    { NULL },
  };

  observed = observations;
  gc_imports_replace (imports);
}
