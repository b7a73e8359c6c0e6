gcobj_gtk_gir = gnome.generate_gir(gcobj_gtk_lib,
  sources: [gcobj_gtk_public_headers, gcobj_gtk_public_sources],
  namespace: 'GcObjGtk',
  nsversion: '1.0',
  identifier_prefix: 'GcGtk',
  symbol_prefix: 'gc_gtk',
  header: 'gcobj-gtk.h',
  export_packages: 'gcobj-gtk4-1',
  includes: gcobj_gir[0],
  dependencies: gcobj_gtk_dep,
  extra_args: '--quiet',
  fatal_warnings: true,
  kwargs: typelib_kwargs,
)
typelibs += gcobj_gtk_gir[1]

if have_vapi
  gnome.generate_vapi('gcobj-gtk4-1',
    sources: gcobj_gtk_gir[0],
    packages: [gcobj_vapi, 'gtk4'],
    install: true,
  )
endif
