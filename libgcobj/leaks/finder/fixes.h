/* The usual fix for each cause, in a sentence. */
#pragma once

#include <glib.h>

typedef enum
{
  GC_LANGUAGE_ANY,
  GC_LANGUAGE_PYTHON,
  GC_LANGUAGE_C,
  GC_LANGUAGE_VALA,
  GC_LANGUAGE_RUST,
} GcLanguage;

const char *gc_fix_find (const char *kind, GcLanguage language, gboolean is_cycle);
