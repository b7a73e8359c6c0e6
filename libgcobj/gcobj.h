#pragma once

#include <gio/gio.h>

#define GCOBJ_INSIDE
#include "gc-array.h"
#include "gc-define.h"
#include "gc-edge.h"
#include "gc-field.h"
#include "gc-group.h"
#include "gc-heap.h"
#include "gc-inspect.h"
#include "gc-map.h"
#include "gc-object.h"
#include "gc-retaining-path.h"
#include "gc-tracer.h"
#include "gc-version.h"
#include "gc-weak-map.h"
#include "gc-weak-ref.h"
#undef GCOBJ_INSIDE
