gcobj_private_sources += files('tracers.c')

subdir('gio')
subdir('gstreamer')
subdir('gtk')
subdir('gtk3')
subdir('gtk4')
