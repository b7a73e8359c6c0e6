# Compiled against the headers alone, so that a test adds either gcobj_dep or gcobj_internal_dep.
test_support_lib = static_library('test-support', 'crew.c', 'nodes.c', 'support.c',
  dependencies: gcobj_dep.partial_dependency(compile_args: true, includes: true),
)

tsan_shim = []
if get_option('b_sanitize').contains('thread')
  tsan_shim = declare_dependency(
    link_whole: static_library('tsan-shim', 'tsan-shim.c',
      c_args: '-fno-sanitize=thread',
      dependencies: gio_dep,
    ),
    link_args: '-Wl,--export-dynamic',
  )
endif

test_support_dep = declare_dependency(
  link_with: test_support_lib,
  include_directories: include_directories('.'),
  dependencies: tsan_shim,
)
