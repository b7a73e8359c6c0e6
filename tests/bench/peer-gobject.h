/* peer.h for plain GObject. */
#pragma once

#include <gio/gio.h>

#include "bench.h"

#define PEER_HEADER GObject parent_instance
#define PEER_FIELD(type, member) type member
#define PEER_OBJECT(Name, member) g_clear_object (&((Name *) object)->member)
#define PEER_STRING(Name, member) g_free ((char *) ((Name *) object)->member)

#define PEER_DEFINE_TYPE(Name, name, members)                                                      \
  typedef GObjectClass Name##Class;                                                                \
  GType name##_get_type (void);                                                                    \
  G_DEFINE_FINAL_TYPE (Name, name, G_TYPE_OBJECT)                                                  \
  static void name##_finalize (GObject *object)                                                    \
  {                                                                                                \
    members;                                                                                       \
    ((GObjectClass *) name##_parent_class)->finalize (object);                                     \
  }                                                                                                \
  static void name##_class_init (Name##Class *klass) { klass->finalize = name##_finalize; }        \
  static void name##_init (Name *self) {}                                                          \
  static inline Name *name##_new (void) { return g_object_new (name##_get_type (), NULL); }

#define peer_take(object, member, value)                                                           \
  G_STMT_START                                                                                     \
  {                                                                                                \
    gpointer taken = (value);                                                                      \
    g_clear_object (&(object)->member);                                                            \
    (object)->member = taken;                                                                      \
  }                                                                                                \
  G_STMT_END
#define peer_steal(object, member) g_steal_pointer (&(object)->member)
#define peer_set_string(object, member, text)                                                      \
  (g_free ((char *) (object)->member), (object)->member = g_strdup (text))
#define peer_unref g_object_unref
#define peer_watch() ((void) 0)
#define peer_unwatch() ((void) 0)
#define peer_start bench_start
#define peer_finish bench_stop

#define PEER_RUNS(workload, ...)                                                                   \
  {                                                                                                \
    workload "/gobject", __VA_ARGS__                                                               \
  }
