# The scanner's program does not start AddressSanitizer before the constructors of GTK 3's
# dependencies. Starting it inside one of them breaks glibc's locale lock, and the program hangs.
gtk3_scanner_args = ['--quiet']
if get_option('b_sanitize').contains('address') and cc.get_id() == 'gcc'
  gtk3_scanner_args += '--extra-library=:libasan_preinit.o'
endif

gcobj_gtk3_gir = gnome.generate_gir(gcobj_gtk3_lib,
  sources: [gcobj_gtk3_public_headers, gcobj_gtk3_public_sources],
  namespace: 'GcObjGtk3',
  nsversion: '1.0',
  identifier_prefix: 'GcGtk3',
  symbol_prefix: 'gc_gtk3',
  header: 'gcobj-gtk3.h',
  export_packages: 'gcobj-gtk3-1',
  includes: gcobj_gir[0],
  dependencies: gcobj_gtk3_dep,
  extra_args: gtk3_scanner_args,
  fatal_warnings: true,
  kwargs: typelib_kwargs,
)
typelibs += gcobj_gtk3_gir[1]

if have_vapi
  gnome.generate_vapi('gcobj-gtk3-1',
    sources: gcobj_gtk3_gir[0],
    packages: [gcobj_vapi, 'gtk+-3.0'],
    install: true,
  )
endif
