walk_sources = files('walk.c')

subdir('gio')
subdir('gstreamer')
subdir('gtk')
if have_gtk3
  subdir('gtk3')
endif
if have_gtk
  subdir('gtk4')
endif
