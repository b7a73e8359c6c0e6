vte_tracer_sources = files('vte.c')
gtk4_tracer_sources += vte_tracer_sources
