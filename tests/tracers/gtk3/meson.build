gtk3_test_deps = [
  gcobj_gtk3_dep,
  test_support_dep,
  declare_dependency(
    link_with: static_library('scene', scene_sources, 'stock.c',
      include_directories: scene_inc,
      c_args: '-DGCOBJ_COMPILATION',
      dependencies: [gcobj_gtk3_dep, test_support_dep],
    ),
    include_directories: scene_inc,
  ),
]

# GTK 3 frees neither its caches nor its display. The tests check what is freed themselves.
gtk3_test_env = test_env
gtk3_test_env.set('LSAN_OPTIONS', 'detect_leaks=0')

foreach name, suites : {'reentry': [], 'roles': 'random', 'signals': [], 'sweep': []}
  test('gtk3-' + name, with_display,
    args: executable('test-' + name, gtk_test_sources.get(name, 'test-' + name + '.c'),
      dependencies: gtk3_test_deps,
    ),
    env: gtk3_test_env,
    protocol: 'tap',
    suite: ['gtk', suites],
    timeout: 120,
  )
endforeach
