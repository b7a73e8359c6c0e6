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

# These need nothing but GObject, and gcobj-leaks has copies of its own.
inspect_process_sources = files('instances.c', 'modules.c')
inspect_graph_sources = files('address-map.c', 'heap-graph.c', 'holder-text.c', 'names.c')

gcobj_private_sources += inspect_process_sources + inspect_graph_sources + files(
  'announcer.c',
  'callbacks.c',
  'capture.c',
  'census.c',
  'copier.c',
  'guesses.c',
  'hash-tables.c',
  'holder-search.c',
  'holders.c',
  'ids.c',
  'inspect.c',
  'leak-check.c',
  'memory.c',
  'output.c',
  'path.c',
  'pointers.c',
  'python-holders.c',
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
