/* A role is a way in which instances of a GTK type may hold an object: as their model, say. The
 * tables say how to put an object in each role, and what kind of container to look for it in.
 * Where that container is, and whether it owns a reference, is measured on the running GTK.
 *
 * A role that is not confirmed reports nothing. One that is holds for every subtype, since a
 * subclass cannot take away what its parent owns.
 */
#pragma once

#include <gtk/gtk.h>

#include "probe/path.h"

typedef struct _GcProbe GcProbe;

typedef struct
{
  const char *owner; /* a type's name */
  const char *name;

  /* The path. With no steps it is one field. */
  guint8 steps[GC_PATH_MAX_STEPS + 1];
  const char *qdata; /* of the instances in a scene, the owner is the one that has it */
  const char *via;   /* see gc_path_search() */

  /* The probe is a scene that has an instance of the owner in it: what @build returns, or else a
   * new @host, or else a sample of the owner. The object in the role is a @part that the owner
   * makes for itself, or else the one that @build plants, or else a sample that is set as the
   * scene's @property, which by default is @name, or else the owner's @qdata. */
  gpointer (*build) (GcProbe *probe);
  GType (*host) (void);
  const char *part;
  const char *property;

  /* For a field that owns its object only at times. @target may not be an object. */
  gboolean (*owns) (gpointer owner, gpointer target);

  /* In place of gc_path_follow(). With no steps, there is no path to search for. */
  void (*trace) (const GcPath *path, gpointer owner, GcPointerFunc func, gpointer user_data);

  /* In an owner's first role: it is not measured until this type is in use too. */
  const char *used_with;

  /* The minor versions of GTK 4 that have the role: from @since, and up to but without @until. */
  guint8 since;
  guint8 until;

  guint is_optional : 1;    /* only some versions have it, so a refusal is not reported */
  guint is_alternative : 1; /* tried only if the role before is refused */
  guint in_two_fields : 1;  /* each with a reference of its own */
  guint is_second : 1;      /* a further reference, by the path of the role before */
  guint is_inner : 1; /* a part that must die with its owner, so the collector never sees it */
  guint has_large_record : 1; /* see GcPath */
  guint is_minor : 1;    /* so common that it is traced as a part of its owner where possible */
  guint may_be_lost : 1; /* GTK may never release it */
} GcRole;

/* Each ends with a role that has no owner. An owner's roles are together, and measured in order. */
extern const GcRole gc_model_roles[];
extern const GcRole gc_sorting_roles[];
extern const GcRole gc_widget_roles[];
extern const GcRole gc_menu_roles[];
extern const GcRole gc_page_roles[];
extern const GcRole gc_list_roles[];
extern const GcRole gc_text_roles[];
extern const GcRole gc_cell_roles[];

#define GC_STEPS_1(a) GC_STEP_##a
#define GC_STEPS_2(a, ...) GC_STEP_##a, GC_STEPS_1 (__VA_ARGS__)
#define GC_STEPS_3(a, ...) GC_STEP_##a, GC_STEPS_2 (__VA_ARGS__)
#define GC_STEPS_4(a, ...) GC_STEP_##a, GC_STEPS_3 (__VA_ARGS__)
#define GC_STEPS_N(a, b, c, d, macro, ...) macro
#define GC_STEPS(...)                                                                              \
  .steps = { GC_STEPS_N (__VA_ARGS__, GC_STEPS_4, GC_STEPS_3, GC_STEPS_2,                          \
                         GC_STEPS_1) (__VA_ARGS__) }

/* For build(). The probe takes @object, floating or not, and keeps it past the owner's death.
 * Every object that build() makes goes through one of the two, but for widgets that it gives a
 * parent and for the owner. Both return @object. */
gpointer gc_probe_keep (GcProbe *probe, gpointer object);
gpointer gc_probe_plant (GcProbe *probe, gpointer object);

/* Names an object of the scene as the one in the role, without keeping it alive. */
void gc_probe_point_at (GcProbe *probe, gpointer object);

GType gc_probe_get_owner_type (GcProbe *probe);

/* A new instance of @type or of a subtype, which the caller owns. */
gpointer gc_sample_new (GType type);

/* Plants a sample of @type. */
gpointer gc_probe_sample (GcProbe *probe, GType type);

/* A kept GtkStringList. */
gpointer gc_probe_strings (GcProbe *probe, guint n_items);

/* A window around @child. Like every sample window it is destroyed already: no toplevel. */
gpointer gc_sample_root_new (GtkWidget *child);

/* A widget with a planted action group. */
gpointer gc_build_muxer (GcProbe *probe);

/* The rest of a role for an owner's "expression" property. */
#define GC_EXPRESSION_ROLE "expression", .build = gc_build_expression, .trace = gc_trace_expression

gpointer gc_build_expression (GcProbe *probe);
void
gc_trace_expression (const GcPath *path, gpointer owner, GcPointerFunc func, gpointer user_data);

/* Has notebook and assistant pages remember what they were made with. */
void gc_watch_page_construction (void);
