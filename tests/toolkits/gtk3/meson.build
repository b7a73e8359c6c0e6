test('gtk3-frame-clock', with_display,
  args: executable('test-frame-clock', '../frame-clock.c',
    dependencies: [gcobj_gtk3_dep, test_support_dep, dependency('x11')],
  ),
  env: gtk3_test_env, protocol: 'tap', suite: 'idle', timeout: 120,
)
