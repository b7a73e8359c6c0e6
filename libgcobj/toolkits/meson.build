# Compiled into the library of each toolkit.
frame_clock_sources = files('frame-clock.c', 'frame-forecast.c')

if have_gtk
  subdir('gtk4')
endif
