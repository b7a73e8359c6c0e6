#pragma once

#if !defined(GCOBJ_INSIDE) && !defined(GCOBJ_COMPILATION)
#error "Only <gcobj.h> can be included directly."
#endif

#include <glib-object.h>

#include "gc-visibility.h"

G_BEGIN_DECLS

#define GC_TYPE_OBJECT (gc_object_get_type ())
#define GC_OBJECT(obj) (G_TYPE_CHECK_INSTANCE_CAST ((obj), GC_TYPE_OBJECT, GcObject))
#define GC_IS_OBJECT(obj) (G_TYPE_CHECK_INSTANCE_TYPE ((obj), GC_TYPE_OBJECT))
#define GC_OBJECT_CLASS(klass) (G_TYPE_CHECK_CLASS_CAST ((klass), GC_TYPE_OBJECT, GcObjectClass))
#define GC_IS_OBJECT_CLASS(klass) (G_TYPE_CHECK_CLASS_TYPE ((klass), GC_TYPE_OBJECT))
#define GC_OBJECT_GET_CLASS(obj) (G_TYPE_INSTANCE_GET_CLASS ((obj), GC_TYPE_OBJECT, GcObjectClass))

typedef struct _GcObject GcObject;
typedef struct _GcObjectClass GcObjectClass;
typedef struct _GcVisitor GcVisitor;

struct _GcObject
{
  GObject parent_instance;

  /*< private >*/
  guint64 heap_state;
};

/**
 * GcObjectClass:
 * @parent_class: the parent class
 * @trace: reports the counted references that the instance keeps outside its managed fields.
 *   An override chains up.
 *
 * The class of [class@GcObj.Object].
 */
struct _GcObjectClass
{
  GObjectClass parent_class;

  void (*trace) (GcObject *self, GcVisitor *visitor);

  /*< private >*/
  gpointer priv;
  gpointer padding[14];
};

GCOBJ_AVAILABLE_IN_ALL
GType gc_object_get_type (void);

GCOBJ_AVAILABLE_IN_ALL
gpointer gc_object_new (GType type);

GCOBJ_AVAILABLE_IN_ALL
gboolean gc_object_is_resident (gpointer object);

GCOBJ_AVAILABLE_IN_ALL
void gc_object_set_external_size (gpointer object, gsize bytes);

GCOBJ_AVAILABLE_IN_ALL
void gc_object_class_add_field (GcObjectClass *klass, const char *name, GType type, gssize offset);

GCOBJ_AVAILABLE_IN_ALL
void gc_object_class_install_property (GcObjectClass *klass,
                                       guint property_id,
                                       GParamSpec *pspec,
                                       gssize offset);

GCOBJ_AVAILABLE_IN_ALL
void gc_object_class_override_property (GcObjectClass *klass,
                                        guint property_id,
                                        const char *name,
                                        gssize offset);

GCOBJ_AVAILABLE_IN_ALL
void gc_object_set_managed_property (GObject *object,
                                     guint property_id,
                                     const GValue *value,
                                     GParamSpec *pspec);

GCOBJ_AVAILABLE_IN_ALL
void gc_object_get_managed_property (GObject *object,
                                     guint property_id,
                                     GValue *value,
                                     GParamSpec *pspec);

G_DEFINE_AUTOPTR_CLEANUP_FUNC (GcObject, g_object_unref)
G_DEFINE_AUTOPTR_CLEANUP_FUNC (GcObjectClass, g_type_class_unref)

G_END_DECLS
