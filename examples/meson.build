# Each example is built here; examples/run starts one.

if have_gtk
  subdir('gtk-demo')
endif
subdir('folder-tree')
executable('cycle', 'cycle.c', dependencies: gcobj_dep, c_args: '-Wno-missing-prototypes')
