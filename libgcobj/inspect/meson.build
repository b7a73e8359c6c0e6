gcobj_public_headers += files(
  'gc-heap.h',
  'gc-inspect.h',
  'gc-retaining-path.h',
)
gcobj_public_sources += files(
  'gc-heap-statistics.c',
  'gc-heap.c',
  'gc-inspect.c',
  'gc-retaining-path.c',
)
gcobj_private_sources += files(
  'address-map.c',
  'announcer.c',
  'capture.c',
  'census.c',
  'heap-graph.c',
  'ids.c',
  'inspect.c',
  'leak-check.c',
  'names.c',
  'output.c',
  'path.c',
  'snapshot-signal.c',
  'snapshot.c',
  'statistics.c',
  'trace.c',
  'verifier.c',
)

if sysprof_dep.found()
  gcobj_deps += sysprof_dep
  gcobj_c_args += '-DHAVE_SYSPROF'
endif
