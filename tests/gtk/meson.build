scene_lib = static_library('scene', 'scene.c', 'stock.c',
  c_args: '-DGCOBJ_COMPILATION',
  dependencies: [gcobj_gtk_dep, test_support_dep],
)
gtk_test_deps = [gcobj_gtk_dep, test_support_dep, dependency('gtk4-x11'), dependency('x11')]

foreach name, suites : {'cases': [], 'shapes': [], 'roles': 'random', 'sweep': []}
  test('gtk-' + name, with_display,
    args: executable('test-' + name, 'test-' + name + '.c',
      link_with: scene_lib,
      dependencies: gtk_test_deps,
    ),
    env: test_env,
    protocol: 'tap',
    suite: ['gtk', suites],
    timeout: 120,
  )
endforeach
