/* A report in words, apart from the graph that it was made from. */
#pragma once

#include "leaks/finder/closed.h"

/* Any of the strings may be NULL. They are interned. */
typedef struct
{
  const char *file;
  guint line;
  const char *function;
  const char *module; /* of native code */
  gboolean is_guess;
} GcPlace;

typedef struct
{
  const char *kind; /* as the JSON has it */
  char *text;
  char *name;       /* nullable: of the signal, attribute or key */
  char *owner;      /* nullable */
  const char *verb; /* what happened at @place */
  GcPlace place;
  GStrv chain;
  const char *fix;
  gboolean is_guess;
  gboolean is_cycle;
  gboolean is_naming;   /* the program can get at the widget this way, and may mean to */
  gboolean is_callback; /* it cannot */
  guint count;          /* of the group's widgets that have it */
} GcCause;

typedef struct
{
  char *type;
  char *gtype;
  GcWidgetState state;
  guint count;
  guint n_widgets;
  gboolean is_cached; /* one, as a program keeps a dialog to show it again */
  gboolean is_collectable;
  GArray *made_at;   /* of GcPlace, the innermost first */
  GPtrArray *causes; /* of GcCause */
} GcLeakGroup;

typedef struct
{
  const char *occasion;
  gboolean is_python;
  guint gtk_version;
  GPtrArray *groups;   /* the leaks, the largest first, and then the cached */
  GPtrArray *warnings; /* what the report could not see */
  guint n_leaked;
  guint n_widgets;
} GcReport;

char *gc_report_to_text (const GcReport *report, gboolean in_colour);
char *gc_report_to_json (const GcReport *report);
