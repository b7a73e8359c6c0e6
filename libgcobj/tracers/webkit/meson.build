gtk4_tracer_sources += files('webkit.c')
