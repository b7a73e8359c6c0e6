/* Small types, for tests that need one for each case. */
#pragma once

#include "nodes.h"

/* Defines `name_get_type()` with @DEFINE, such as GC_DEFINE_TYPE or G_DEFINE_TYPE, for a type with
 * the instance struct @Struct and an empty initializer. The body of its class_init follows, and has
 * `GObjectClass *object_class` and `GcObjectClass *klass`. */
#define DEFINE_SUBTYPE(DEFINE, Name, name, Struct, parent_type)                                    \
  typedef Struct Name;                                                                             \
  typedef GcObjectClass Name##Class;                                                               \
  GType name##_get_type (void);                                                                    \
  static void name##_set_up (GObjectClass *object_class, GcObjectClass *klass);                    \
  DEFINE (Name, name, parent_type)                                                                 \
  static void name##_init (Name *self) {}                                                          \
  static void name##_class_init (Name##Class *klass)                                               \
  {                                                                                                \
    name##_set_up (G_OBJECT_CLASS (klass), klass);                                                 \
  }                                                                                                \
  static void name##_set_up (GObjectClass *object_class, GcObjectClass *klass)

/* The parent class of @type, for a vfunc that stands before its type's definition. */
#define PARENT_CLASS(type) G_OBJECT_CLASS (g_type_class_peek (type))
