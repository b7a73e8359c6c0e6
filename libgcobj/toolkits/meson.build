# Compiled into the library of each toolkit.
toolkit_sources = files(
  'closed-widgets.c',
  'frame-clock.c',
  'frame-forecast.c',
  'init.c',
  'overrides.c',
  'version.c',
)

overrides_folder = configuration_data()
if have_python
  overrides_folder.set_quoted('GC_OVERRIDES_FOLDER', get_option('prefix') / python_site_dir)
endif
configure_file(output: 'overrides-folder.h', configuration: overrides_folder)

if have_gtk
  subdir('gtk4')
endif
if have_gtk3
  subdir('gtk3')
endif
