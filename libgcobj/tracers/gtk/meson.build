# Compiled into the library of each toolkit.
gtk_tracer_sources = files(
  'boxes.c',
  'buffers.c',
  'cells.c',
  'scenes.c',
)
