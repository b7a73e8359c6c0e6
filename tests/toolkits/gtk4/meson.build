test('frame-clock', with_display,
  args: executable('test-frame-clock', 'frame-clock.c',
    dependencies: [gcobj_gtk_dep, test_support_dep, dependency('gtk4-x11'), dependency('x11')],
  ),
  env: test_env, protocol: 'tap', suite: 'idle', timeout: 120,
)
