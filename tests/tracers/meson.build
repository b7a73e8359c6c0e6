subdir('gio')
if have_gtk
  subdir('gtk4')
endif
