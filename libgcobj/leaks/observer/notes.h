/* The table of GcNotes. Any thread. */
#pragma once

#include "leaks/observations.h"

void gc_notes_init (GcInstances *tracked);

/* Replaces one with the same key. */
void gc_notes_add (GcNote note);

gboolean gc_notes_find (GcNoteKind kind, guintptr key, gconstpointer object, GcNote *note);
void gc_notes_remove (GcNoteKind kind, guintptr key, gconstpointer object);
GPtrArray *gc_notes_list_keys (GcNoteKind kind);
