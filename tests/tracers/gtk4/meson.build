scene_lib = static_library('scene', 'scene.c', 'stock.c',
  c_args: '-DGCOBJ_COMPILATION',
  dependencies: [gcobj_gtk_dep, test_support_dep],
)
gtk_test_deps = [gcobj_gtk_dep, test_support_dep, dependency('gtk4-x11'), dependency('x11')]

# GTK loses references to tab labels, assistant pages, menus and overlays, and GLib its old table of
# quarks. The tests that go through all of GTK run into these, and check what is freed themselves.
foreach name, suites : {'cases': [], 'reentry': [], 'shapes': [], 'roles': 'random', 'sweep': []}
  env = test_env
  if name != 'cases'
    env.set('LSAN_OPTIONS', 'detect_leaks=0')
  endif
  test('gtk-' + name, with_display,
    args: executable('test-' + name, 'test-' + name + '.c',
      link_with: scene_lib,
      dependencies: gtk_test_deps,
    ),
    env: env,
    protocol: 'tap',
    suite: ['gtk', suites],
    timeout: 120,
  )
endforeach
