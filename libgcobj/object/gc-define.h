#pragma once

#if !defined(GCOBJ_INSIDE) && !defined(GCOBJ_COMPILATION)
#error "Only <gcobj.h> can be included directly."
#endif

#include "gc-object.h"

G_BEGIN_DECLS

#ifndef __GI_SCANNER__
/* For the macros below alone. GLib keeps a type's instance initializer to itself, and the heap has
 * to run it on the instances that it allocates. */
GCOBJ_AVAILABLE_IN_ALL
void gc_type_record_instance_init (GType type, GInstanceInitFunc instance_init);

/* An initializer descends through first members until it finds one of its own type. In a struct
 * that starts with GObject it finds none, and the compiler's error quotes the line below. */
#if defined(__GNUC__) && !defined(__cplusplus)
/* clang-format off */
#define _GC_CHECK_INSTANCE_STRUCT(TN)                                                              \
  _Pragma ("GCC diagnostic push")                                                                  \
  _Pragma ("GCC diagnostic ignored \"-Wmissing-braces\"")                                          \
  _Pragma ("GCC diagnostic ignored \"-Wmissing-field-initializers\"")                              \
  {                                                                                                \
    GcObject *instance_struct_must_start_with_GcObject = NULL;                                     \
    (void) sizeof (__extension__ (TN[1]){ *instance_struct_must_start_with_GcObject });            \
  }                                                                                                \
  _Pragma ("GCC diagnostic pop")
/* clang-format on */
#else
#define _GC_CHECK_INSTANCE_STRUCT(TN)
#endif

/* Code passes from macro to macro as variable arguments, since G_IMPLEMENT_INTERFACE() expands to
 * commas that no parentheses protect. */
#define _GC_TYPE_CODE(TN, t_n, ...)                                                                \
  _GC_CHECK_INSTANCE_STRUCT (TN)                                                                   \
  gc_type_record_instance_init (g_define_type_id,                                                  \
                                (GInstanceInitFunc) (void (*) (void)) t_n##_init);                 \
  __VA_ARGS__
#endif

/**
 * GC_DEFINE_TYPE_EXTENDED:
 * @TN: the name of the new type, in camel case
 * @t_n: the name of the new type, in lower case with underscores
 * @T_P: the parent type: %GC_TYPE_OBJECT or a type derived from it
 * @_f_: the `GTypeFlags`
 * @...: code for the `*_get_type()` function
 *
 * `G_DEFINE_TYPE_EXTENDED()` for a type whose instances live in the managed heap.
 */
#define GC_DEFINE_TYPE_EXTENDED(TN, t_n, T_P, _f_, ...)                                            \
  G_DEFINE_TYPE_EXTENDED (TN, t_n, T_P, _f_, _GC_TYPE_CODE (TN, t_n, __VA_ARGS__))

/**
 * GC_DEFINE_TYPE:
 * @TN: the name of the new type, in camel case
 * @t_n: the name of the new type, in lower case with underscores
 * @T_P: the parent type
 *
 * `G_DEFINE_TYPE()` for a type whose instances live in the managed heap.
 */
#define GC_DEFINE_TYPE(TN, t_n, T_P) GC_DEFINE_TYPE_EXTENDED (TN, t_n, T_P, (GTypeFlags) 0, {})

/**
 * GC_DEFINE_TYPE_WITH_PRIVATE:
 * @TN: the name of the new type, in camel case
 * @t_n: the name of the new type, in lower case with underscores
 * @T_P: the parent type
 *
 * `G_DEFINE_TYPE_WITH_PRIVATE()` for a type whose instances live in the managed heap.
 */
#define GC_DEFINE_TYPE_WITH_PRIVATE(TN, t_n, T_P)                                                  \
  GC_DEFINE_TYPE_EXTENDED (TN, t_n, T_P, (GTypeFlags) 0, G_ADD_PRIVATE (TN))

/**
 * GC_DEFINE_TYPE_WITH_CODE:
 * @TN: the name of the new type, in camel case
 * @t_n: the name of the new type, in lower case with underscores
 * @T_P: the parent type
 * @_C_: code for the `*_get_type()` function
 *
 * `G_DEFINE_TYPE_WITH_CODE()` for a type whose instances live in the managed heap.
 */
#define GC_DEFINE_TYPE_WITH_CODE(TN, t_n, T_P, _C_)                                                \
  GC_DEFINE_TYPE_EXTENDED (TN, t_n, T_P, (GTypeFlags) 0, _C_)

/**
 * GC_DEFINE_FINAL_TYPE:
 * @TN: the name of the new type, in camel case
 * @t_n: the name of the new type, in lower case with underscores
 * @T_P: the parent type
 *
 * `G_DEFINE_FINAL_TYPE()` for a type whose instances live in the managed heap.
 */
#define GC_DEFINE_FINAL_TYPE(TN, t_n, T_P)                                                         \
  GC_DEFINE_TYPE_EXTENDED (TN, t_n, T_P, G_TYPE_FLAG_FINAL, {})

/**
 * GC_DEFINE_FINAL_TYPE_WITH_PRIVATE:
 * @TN: the name of the new type, in camel case
 * @t_n: the name of the new type, in lower case with underscores
 * @T_P: the parent type
 *
 * `G_DEFINE_FINAL_TYPE_WITH_PRIVATE()` for a type whose instances live in the managed heap.
 */
#define GC_DEFINE_FINAL_TYPE_WITH_PRIVATE(TN, t_n, T_P)                                            \
  GC_DEFINE_TYPE_EXTENDED (TN, t_n, T_P, G_TYPE_FLAG_FINAL, G_ADD_PRIVATE (TN))

/**
 * GC_DEFINE_FINAL_TYPE_WITH_CODE:
 * @TN: the name of the new type, in camel case
 * @t_n: the name of the new type, in lower case with underscores
 * @T_P: the parent type
 * @_C_: code for the `*_get_type()` function
 *
 * `G_DEFINE_FINAL_TYPE_WITH_CODE()` for a type whose instances live in the managed heap.
 */
#define GC_DEFINE_FINAL_TYPE_WITH_CODE(TN, t_n, T_P, _C_)                                          \
  GC_DEFINE_TYPE_EXTENDED (TN, t_n, T_P, G_TYPE_FLAG_FINAL, _C_)

/**
 * GC_DEFINE_ABSTRACT_TYPE:
 * @TN: the name of the new type, in camel case
 * @t_n: the name of the new type, in lower case with underscores
 * @T_P: the parent type
 *
 * `G_DEFINE_ABSTRACT_TYPE()` for a type whose instances live in the managed heap.
 */
#define GC_DEFINE_ABSTRACT_TYPE(TN, t_n, T_P)                                                      \
  GC_DEFINE_TYPE_EXTENDED (TN, t_n, T_P, G_TYPE_FLAG_ABSTRACT, {})

/**
 * GC_DEFINE_ABSTRACT_TYPE_WITH_PRIVATE:
 * @TN: the name of the new type, in camel case
 * @t_n: the name of the new type, in lower case with underscores
 * @T_P: the parent type
 *
 * `G_DEFINE_ABSTRACT_TYPE_WITH_PRIVATE()` for a type whose instances live in the managed heap.
 */
#define GC_DEFINE_ABSTRACT_TYPE_WITH_PRIVATE(TN, t_n, T_P)                                         \
  GC_DEFINE_TYPE_EXTENDED (TN, t_n, T_P, G_TYPE_FLAG_ABSTRACT, G_ADD_PRIVATE (TN))

/**
 * GC_DEFINE_ABSTRACT_TYPE_WITH_CODE:
 * @TN: the name of the new type, in camel case
 * @t_n: the name of the new type, in lower case with underscores
 * @T_P: the parent type
 * @_C_: code for the `*_get_type()` function
 *
 * `G_DEFINE_ABSTRACT_TYPE_WITH_CODE()` for a type whose instances live in the managed heap.
 */
#define GC_DEFINE_ABSTRACT_TYPE_WITH_CODE(TN, t_n, T_P, _C_)                                       \
  GC_DEFINE_TYPE_EXTENDED (TN, t_n, T_P, G_TYPE_FLAG_ABSTRACT, _C_)

G_END_DECLS
