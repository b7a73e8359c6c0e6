# Compiled against the headers alone, so that a test adds either gcobj_dep or gcobj_internal_dep.
test_support_dep = declare_dependency(
  link_with: static_library('test-support', 'nodes.c', 'support.c',
    dependencies: gcobj_dep.partial_dependency(compile_args: true, includes: true),
  ),
  include_directories: include_directories('.'),
)
