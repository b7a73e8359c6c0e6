scene_lib = static_library('scene', scene_sources, 'stock.c',
  include_directories: scene_inc,
  c_args: '-DGCOBJ_COMPILATION',
  dependencies: [gcobj_gtk_dep, test_support_dep],
)
gtk_test_deps = [gcobj_gtk_dep, test_support_dep, dependency('gtk4-x11'), dependency('x11')]
gtk_test_deps += declare_dependency(include_directories: scene_inc)

# GTK loses references to tab labels, assistant pages, menus and overlays, and GLib its old table of
# quarks. The tests that go through all of GTK run into these, and check what is freed themselves.
gtk_sweep_env = test_env
gtk_sweep_env.set('LSAN_OPTIONS', 'detect_leaks=0')
foreach name, suites : {
  'cases': [], 'reentry': [], 'roles': 'random', 'shapes': [], 'signals': [], 'sweep': [],
}
  test('gtk-' + name, with_display,
    args: executable('test-' + name, gtk_test_sources.get(name, 'test-' + name + '.c'),
      link_with: scene_lib,
      dependencies: gtk_test_deps,
    ),
    env: name == 'cases' ? test_env : gtk_sweep_env,
    protocol: 'tap',
    suite: ['gtk', suites],
    timeout: 120,
  )
endforeach

# A program in which a function's address is that of a stub, and one that cannot be unwound.
foreach name, options : {
  'no-pie': {'c_args': '-fno-pie', 'link_args': '-no-pie'},
  'no-unwind': {'c_args': ['-fno-asynchronous-unwind-tables', '-fno-unwind-tables']},
}
  test('gtk-reentry-' + name, with_display,
    args: executable('test-reentry-' + name, gtk_test_sources['reentry'],
      link_with: scene_lib,
      dependencies: gtk_test_deps,
      kwargs: options,
    ),
    env: gtk_sweep_env,
    protocol: 'tap',
    suite: 'gtk',
    timeout: 120,
  )
endforeach
