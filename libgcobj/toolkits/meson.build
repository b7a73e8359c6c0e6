# Compiled into the library of each toolkit.
toolkit_sources = files('frame-clock.c', 'frame-forecast.c', 'version.c')

if have_gtk
  subdir('gtk4')
endif
if have_gtk3
  subdir('gtk3')
endif
