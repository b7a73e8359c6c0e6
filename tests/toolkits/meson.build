test('frame-forecast',
  executable('test-frame-forecast', 'frame-forecast.c', '../../libgcobj/toolkits/frame-forecast.c',
    include_directories: gcobj_inc,
    dependencies: gio_dep,
  ),
  env: test_env, protocol: 'tap', suite: 'idle',
)

if have_gtk3
  subdir('gtk3')
endif
if have_gtk
  subdir('gtk4')
endif
