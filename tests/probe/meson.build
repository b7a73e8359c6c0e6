test('path-search',
  executable('test-path-search', 'test-path-search.c',
    dependencies: gcobj_internal_dep,
  ),
  env: test_env, protocol: 'tap', suite: 'probe',
)
