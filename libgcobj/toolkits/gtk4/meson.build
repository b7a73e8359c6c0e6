gcobj_gtk_public_headers = files('gcobj-gtk.h')
gcobj_gtk_public_sources = files('gcobj-gtk.c')

gcobj_gtk_lib = library('gcobj-gtk4-1',
  gcobj_gtk_public_sources, 'strays.c', 'teardown.c', toolkit_sources, gtk4_tracer_sources,
  c_args: ['-DGCOBJ_COMPILATION', '-DG_LOG_DOMAIN="GcObj"'],
  dependencies: [gcobj_dep, gtk_dep],
  gnu_symbol_visibility: 'hidden',
  link_args: library_link_args,
  kwargs: library_kwargs,
)
gcobj_gtk_dep = declare_dependency(
  link_with: gcobj_gtk_lib,
  include_directories: include_directories('.'),
  dependencies: [gcobj_dep, gtk_dep],
)
meson.override_dependency('gcobj-gtk4-1', gcobj_gtk_dep)

install_headers(gcobj_gtk_public_headers, subdir: 'gcobj-1')
pkgconfig.generate(gcobj_gtk_lib,
  name: 'gcobj-gtk4-1',
  description: 'GTK 4 support for the GObject garbage collector',
  subdirs: 'gcobj-1',
  requires: ['gcobj-1 = ' + meson.project_version(), 'gtk4 >= 4.8'],
)
