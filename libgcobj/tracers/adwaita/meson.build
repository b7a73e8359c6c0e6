gtk4_tracer_sources += files(
  'adaptive.c',
  'adwaita.c',
  'controls.c',
  'preferences.c',
  'sidebars.c',
  'stacks.c',
  'tabs.c',
  'teardown.c',
  'toasts.c',
)
