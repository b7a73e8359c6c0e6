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
