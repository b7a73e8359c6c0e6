gcobj_gtk3_public_headers = files('gcobj-gtk3.h')
gcobj_gtk3_public_sources = files('gcobj-gtk3.c')

gcobj_gtk3_lib = library('gcobj-gtk3-1',
  gcobj_gtk3_public_sources, 'teardown.c', toolkit_sources, gtk3_tracer_sources,
  c_args: ['-DGCOBJ_COMPILATION', '-DG_LOG_DOMAIN="GcObj"'],
  dependencies: [gcobj_dep, gtk3_dep],
  gnu_symbol_visibility: 'hidden',
  link_args: library_link_args,
  kwargs: library_kwargs,
)
gcobj_gtk3_dep = declare_dependency(
  link_with: gcobj_gtk3_lib,
  include_directories: include_directories('.'),
  dependencies: [gcobj_dep, gtk3_dep],
)
meson.override_dependency('gcobj-gtk3-1', gcobj_gtk3_dep)

install_headers(gcobj_gtk3_public_headers, subdir: 'gcobj-1')
pkgconfig.generate(gcobj_gtk3_lib,
  name: 'gcobj-gtk3-1',
  description: 'GTK 3 support for the GObject garbage collector',
  subdirs: 'gcobj-1',
  requires: ['gcobj-1 = ' + meson.project_version(), 'gtk+-3.0 >= 3.24'],
)
