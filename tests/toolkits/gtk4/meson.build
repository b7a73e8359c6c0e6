test('frame-clock', with_display,
  args: executable('test-frame-clock', '../frame-clock.c',
    dependencies: [gcobj_gtk_dep, test_support_dep, dependency('gtk4-x11'), dependency('x11')],
  ),
  env: test_env, protocol: 'tap', suite: 'idle', timeout: 120,
)

test('gtk-strays', with_display,
  args: executable('test-strays', 'strays.c',
    include_directories: '../../tracers/gtk4',
    link_with: scene_lib,
    dependencies: gtk_test_deps,
  ),
  env: gtk_sweep_env, protocol: 'tap', suite: 'gtk', timeout: 120,
)
