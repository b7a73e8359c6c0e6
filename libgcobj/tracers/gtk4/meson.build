gtk4_tracer_sources += gtk_tracer_sources + files(
  'expressions.c',
  'gtk4.c',
  'lists.c',
  'menus.c',
  'models.c',
  'pages.c',
  'properties.c',
  'samples.c',
  'segments.c',
  'sorting.c',
  'text.c',
  'widgets.c',
)
