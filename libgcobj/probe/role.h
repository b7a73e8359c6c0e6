/* A role is a way in which instances of another library's type may hold an object: as their model,
 * say. A table says how to put an object in each role, and what kind of container to look for it
 * in. Where that container is, and whether it owns a reference, is measured on the running version.
 *
 * A role that is not confirmed reports nothing. One that is holds for every subtype, since a
 * subclass cannot take away what its parent owns. An owner's roles stand together in their table,
 * and are measured in order. docs/adding-a-library.md has examples.
 */
#pragma once

#include "gc-tracer.h"
#include "probe/path.h"

typedef struct _GcProbe GcProbe;

typedef struct
{
  const char *owner; /* a type's name */
  const char *name;  /* NULL in a row that is no role */

  /* The path. With no steps it is one field. */
  guint8 steps[GC_PATH_MAX_STEPS + 1];
  const char *qdata; /* of the instances in a scene, the owner is the one that has it */
  const char *via;   /* see gc_path_search() */

  /* The probe is a scene that has an instance of the owner in it: what @build returns, or else a
   * sample of @host, or else one of the owner. The object in the role is a @part that the owner
   * makes for itself, or else the one that @build plants, or else a sample that is set as the
   * scene's @property, which by default is @name, or else the owner's @qdata. A @build that returns
   * NULL refuses the role. */
  gpointer (*build) (GcProbe *probe);
  const char *host;
  const char *part; /* its type, or an ancestor of that */
  const char *property;

  /* For a field that owns its object only at times. @target may not be an object. */
  gboolean (*owns) (gpointer owner, gpointer target);

  /* In place of gc_path_follow(). With no steps, there is no path to search for. */
  void (*trace) (const GcPath *path, gpointer owner, GcPointerFunc func, gpointer user_data);

  /* In place of a scene, for a @trace that reads a layout of its own or reports what is not a
   * GObject: whether throwaway objects bear it out. */
  gboolean (*check) (GType owner);

  /* In an owner's first row: it is not measured until this type is in use too. */
  const char *used_with;

  /* In any row: for gc_register_teardown() and gc_register_keeper(), once the owner is in use. */
  gboolean (*teardown) (GObject *owner);
  gboolean (*keeper) (GObject *owner);

  /* With GC_PROPERTIES: those to leave out, with spaces between them. */
  const char *except;

  /* The library's minor versions that have the row: from @since, and up to but without @until. */
  guint8 since;
  guint8 until;

  guint8 large_record; /* see GcPath */

  guint derives : 1;        /* GC_PROPERTIES */
  guint is_documented : 1;  /* the library promises what @trace reports, so it needs no probe */
  guint is_steady : 1;      /* its object is unlinked before it is released: it is read midway */
  guint is_optional : 1;    /* only some versions have it, so a refusal is not reported */
  guint is_alternative : 1; /* tried only if the role before is refused */
  guint is_repeated : 1;    /* there may be several such parts, in fields of their own */
  guint in_two_fields : 1;  /* each with a reference of its own */
  guint has_alias : 1;      /* a later field leads to the same objects, and owns none */
  guint is_second : 1;      /* a further reference, by the path of the role before */
  guint is_inner : 1;    /* a part that must die with its owner, so the collector never sees it */
  guint is_minor : 1;    /* so common that it is traced as a part of its owner where possible */
  guint is_tie : 1;      /* see GcEdgeInfo */
  guint may_be_lost : 1; /* the library may never release it */
} GcRole;

/* The rest of a row that stands for a role for each writable object property that the owner itself
 * installs, if some table has a sample for its type. It goes last: a reference that an earlier role
 * explains, such as a child's, is not reported again, and no refusal is. */
#define GC_PROPERTIES .derives = TRUE

#define GC_STEPS_1(a) GC_STEP_##a
#define GC_STEPS_2(a, ...) GC_STEP_##a, GC_STEPS_1 (__VA_ARGS__)
#define GC_STEPS_3(a, ...) GC_STEP_##a, GC_STEPS_2 (__VA_ARGS__)
#define GC_STEPS_4(a, ...) GC_STEP_##a, GC_STEPS_3 (__VA_ARGS__)
#define GC_STEPS_5(a, ...) GC_STEP_##a, GC_STEPS_4 (__VA_ARGS__)
#define GC_STEPS_N(a, b, c, d, e, macro, ...) macro
#define GC_STEPS(...)                                                                              \
  .steps = { GC_STEPS_N (__VA_ARGS__, GC_STEPS_5, GC_STEPS_4, GC_STEPS_3, GC_STEPS_2,              \
                         GC_STEPS_1) (__VA_ARGS__) }

/* For build(). The probe takes @object, floating or not, and keeps it past the owner's death.
 * Every object that build() makes goes through one of the two, but for widgets that it gives a
 * parent and for the owner. Both return @object. */
GC_PRIVATE_EXPORT gpointer gc_probe_keep (GcProbe *probe, gpointer object);
GC_PRIVATE_EXPORT gpointer gc_probe_plant (GcProbe *probe, gpointer object);

/* Plants a sample of @type. */
GC_PRIVATE_EXPORT gpointer gc_probe_sample (GcProbe *probe, GType type);

/* Names an object of the scene as the one in the role, without keeping it alive. */
GC_PRIVATE_EXPORT void gc_probe_point_at (GcProbe *probe, gpointer object);

GC_PRIVATE_EXPORT GType gc_probe_get_owner_type (GcProbe *probe);

/* A new instance of @type or of a subtype, which the caller owns. */
GC_PRIVATE_EXPORT gpointer gc_sample_new (GType type);

/* For trace(), from its @user_data: where to report what is not a GObject. NULL in a probe. */
GC_PRIVATE_EXPORT GcVisitor *gc_role_get_visitor (gpointer user_data);

/* A teardown for a type that does not survive a dispose before its last unref. */
GC_PRIVATE_EXPORT gboolean gc_role_leave_to_owner (GObject *object);
