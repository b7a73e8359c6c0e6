scene_lib = static_library('scene', 'scene.c', 'stock.c',
  c_args: '-DGCOBJ_COMPILATION',
  dependencies: [gcobj_gtk_dep, test_support_dep],
)
gtk_test_deps = [gcobj_gtk_dep, test_support_dep, dependency('gtk4-x11'), dependency('x11')]

# GTK loses references to tab labels, assistant pages, menus and more, which the shapes and the
# sweep run into. They check what is freed for themselves.
leak_options = 'suppressions=' + meson.project_source_root() / 'tests' / 'idle' / 'lsan.supp'

foreach name, suites : {'cases': [], 'shapes': [], 'roles': 'random', 'sweep': []}
  env = test_env
  env.set('LSAN_OPTIONS', name in ['shapes', 'sweep'] ? 'detect_leaks=0' : leak_options)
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
