gtk4_tracer_sources += files('sourceview.c')
