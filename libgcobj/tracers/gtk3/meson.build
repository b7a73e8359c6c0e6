gtk3_tracer_sources = gtk_tracer_sources + files(
  'actions.c',
  'children.c',
  'containers.c',
  'gtk3.c',
  'menus.c',
  'samples.c',
  'text.c',
  'views.c',
  'widgets.c',
)
