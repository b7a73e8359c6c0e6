#pragma once

#include <gio/gio.h>

#define GCOBJ_INSIDE
#include "gc-array.h"
#include "gc-define.h"
#include "gc-field.h"
#include "gc-heap.h"
#include "gc-map.h"
#include "gc-object.h"
#undef GCOBJ_INSIDE
