test('path-search',
  executable('test-path-search', 'test-path-search.c',
    '../../libgcobj/probe/path.c', '../../libgcobj/probe/path-search.c',
    include_directories: gcobj_inc,
    dependencies: gtk_dep,
  ),
  env: test_env, protocol: 'tap', suite: 'probe',
)
