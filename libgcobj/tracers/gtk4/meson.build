gtk4_tracer_sources += files(
  'cells.c',
  'expressions.c',
  'lists.c',
  'menus.c',
  'models.c',
  'pages.c',
  'samples.c',
  'sorting.c',
  'text.c',
  'tracers.c',
  'widgets.c',
)
