gir_build_dir = meson.current_build_dir()
library_build_dirs = [
  meson.project_build_root() / 'libgcobj',
  meson.project_build_root() / 'libgcobj' / 'toolkits' / 'gtk4',
  meson.project_build_root() / 'libgcobj' / 'toolkits' / 'gtk3',
]

gcobj_gir = gnome.generate_gir(gcobj_lib,
  sources: [gcobj_public_headers, gcobj_public_sources],
  namespace: 'GcObj',
  nsversion: '1.0',
  identifier_prefix: 'Gc',
  symbol_prefix: 'gc',
  header: 'gcobj.h',
  export_packages: 'gcobj-1',
  includes: 'Gio-2.0',
  include_directories: gcobj_inc,
  extra_args: ['-DGCOBJ_COMPILATION', '--quiet'],
  fatal_warnings: true,
  kwargs: typelib_kwargs,
)
# Every typelib, for the `depends` of a test.
typelibs = [gcobj_gir[1]]

if have_vapi
  gcobj_vapi = gnome.generate_vapi('gcobj-1',
    sources: [gcobj_gir[0], 'GcObj-1.0-custom.vala'],
    packages: 'gio-2.0',
    install: true,
  )
endif

if have_gtk
  subdir('gtk')
endif
if have_gtk3
  subdir('gtk3')
endif
if have_python
  subdir('python')
endif
