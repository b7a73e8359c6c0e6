gcobj_private_sources += files(
  'callbacks.c',
  'containers.c',
  'gio.c',
  'settings.c',
)
