gtk3_tracer_sources += files('sourceview.c', 'sourceview4.c')
gtk4_tracer_sources += files('sourceview.c', 'sourceview5.c')
