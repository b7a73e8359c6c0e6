manual_pages = []
foreach name : [
  'leaks', 'python', 'weak-handlers', 'gtk', 'adwaita', 'gtk3', 'gstreamer', 'tutorial', 'porting',
  'ownership', 'collections', 'groups', 'vala-and-gjs', 'tuning', 'building', 'performance',
  'gtk-types', 'architecture', 'adding-a-library', 'assumptions',
]
  manual_pages += 'docs' / name + '.md'
endforeach

if gi_docgen.found()
  # The core's reference carries the manual.
  references = {'gcobj-1': [gcobj_gir[0], manual_pages]}
  if have_gtk
    references += {'gcobj-gtk4-1': [gcobj_gtk_gir[0]]}
  endif
  if have_gtk3
    references += {'gcobj-gtk3-1': [gcobj_gtk3_gir[0]]}
  endif

  foreach name, inputs : references
    custom_target(name + '-docs',
      output: name,
      command: [
        script_python, files('build.py'), gi_docgen, '@OUTPUT@', meson.project_version(),
        gir_build_dir, inputs,
      ],
      build_always_stale: true,
      install: true,
      install_dir: get_option('datadir') / 'doc',
    )
  endforeach
endif
