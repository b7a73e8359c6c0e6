test('gio',
  executable('test-gio', 'test-gio.c',
    link_with: groups_fixtures,
    dependencies: [gcobj_dep, test_support_dep, threads_dep, dependency('gio-unix-2.0')],
  ),
  env: test_env, protocol: 'tap', suite: 'gio', timeout: 120,
)
