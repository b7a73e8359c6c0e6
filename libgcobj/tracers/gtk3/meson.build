gtk3_tracer_sources = files(
  'children.c',
  'tracers.c',
)
