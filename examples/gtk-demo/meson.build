gtk_demo = executable('gtk-demo', 'main.c', 'plots.c', 'recorder.c', 'scene.c', 'sky.c',
  dependencies: [gcobj_gtk_dep, cc.find_library('m', required: false)],
)
