subdir('gio')
subdir('gtk4')
