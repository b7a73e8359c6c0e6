# The pages show C, both GTKs, GStreamer and Python, so all of them must be there.
if have_gtk and have_gtk3 and gstreamer_dep.found() and have_python
  foreach page : ['README.md'] + manual_pages
    test('docs-' + fs.stem(page), with_display,
      args: [
        python.full_path(), files('check-page.py'), meson.project_source_root(), page,
        meson.global_build_root(), get_option('b_sanitize'), cc.cmd_array(),
      ],
      depends: [gcobj_lib, gcobj_gtk_lib, typelibs, python_extension],
      env: binding_env,
      protocol: 'tap',
      suite: 'docs',
      timeout: 120,
    )
  endforeach
endif
