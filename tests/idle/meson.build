test('idle-policy', executable('test-policy', 'policy.c', dependencies: gcobj_internal_dep),
  env: test_env, protocol: 'tap', suite: 'idle',
)

foreach name, suites : {'source': [], 'contexts': ['threads'], 'reducer': []}
  test('idle-' + name,
    executable('test-' + name, name + '.c', 'loop.c',
      dependencies: [gcobj_internal_dep, test_support_dep],
    ),
    env: test_env, protocol: 'tap', suite: ['idle'] + suites, timeout: 120,
  )
endforeach

if have_gtk
  test('frame-forecast',
    executable('test-frame-forecast', 'frame-forecast.c',
      objects: gcobj_gtk_lib.extract_objects('frame-forecast.c'),
      include_directories: gcobj_inc,
      dependencies: gio_dep,
    ),
    env: test_env, protocol: 'tap', suite: 'idle',
  )

  test('frame-clock', with_display,
    args: executable('test-frame-clock', 'frame-clock.c',
      dependencies: [gcobj_gtk_dep, test_support_dep, dependency('gtk4-x11'), dependency('x11')],
    ),
    env: test_env, protocol: 'tap', suite: 'idle', timeout: 120,
  )
endif
