gcobj_private_sources += files(
  'abi.c',
  'callbacks.c',
  'elements.c',
  'gstreamer.c',
  'players.c',
)
