#!/bin/sh
# GC_DEFINE_TYPE() refuses an instance struct that starts with GObject. Takes a compiler's command.
set -eu

compile() {
  first=$1
  shift
  # shellcheck disable=SC2046
  "$@" $(pkg-config --cflags gio-2.0) -Wall -Wextra -Wno-unused-parameter -Werror -fsyntax-only \
    -x c - 2>&1 <<END
#include <gcobj.h>
typedef struct { $first parent_instance; char *title; int size; } Note;
typedef GcObjectClass NoteClass;
GC_DEFINE_TYPE (Note, note, GC_TYPE_OBJECT)
static void note_init (Note *self) {}
static void note_class_init (NoteClass *klass) {}
END
}

compile GcObject "$@"
if output=$(compile GObject "$@"); then
  echo 'A struct that starts with GObject has compiled.'
  exit 1
fi
echo "$output" | grep instance_struct_must_start_with_GcObject
