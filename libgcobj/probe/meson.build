gtk4_tracer_sources += files(
  'path-search.c',
  'path.c',
  'probe.c',
  'spacers.c',
)
