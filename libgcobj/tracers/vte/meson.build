vte_tracer_sources = files('vte.c')
gtk3_tracer_sources += vte_tracer_sources
gtk4_tracer_sources += vte_tracer_sources
