test('gtk3-frame-clock', with_display,
  args: executable('test-frame-clock', '../frame-clock.c',
    dependencies: [gcobj_gtk3_dep, test_support_dep, dependency('x11')],
  ),
  env: gtk3_test_env, protocol: 'tap', suite: 'idle', timeout: 120,
)

if have_gtk and get_option('default_library') == 'shared'
  wrong_toolkit = executable('test-wrong-toolkit', 'wrong-toolkit.c', dependencies: gio_dep)
  foreach name, args : {
    'gtk3': ['libgtk-3.so.0', gcobj_gtk_lib, 'gc_gtk_init', 'gc_gtk3_init'],
    'gtk4': ['libgtk-4.so.1', gcobj_gtk3_lib, 'gc_gtk3_init', 'gc_gtk_init'],
  }
    test('wrong-toolkit-on-' + name, wrong_toolkit,
      args: args, env: gtk3_test_env, protocol: 'tap', suite: 'gtk',
    )
  endforeach
endif
