# The overrides are thin; the _gcobj package and the _gcobj_native extension do the work.

libraries_from_site = run_command(script_python, '-c',
  'import os, sys; print(os.path.relpath(*sys.argv[1:]))',
  get_option('prefix') / install_libdir, get_option('prefix') / python_site_dir,
  check: true,
).stdout().strip()
python_install = {'install_dir': python_site_dir, 'install_tag': 'python-runtime'}

python_extension = python.extension_module('_gcobj_native',
  'native/arrays.c',
  'native/bridge.c',
  'native/builder.c',
  'native/callbacks.c',
  'native/captures.c',
  'native/calls.c',
  'native/classes.c',
  'native/connect.c',
  'native/exit.c',
  'native/containers.c',
  'native/inspect-code.c',
  'native/inspect-trace.c',
  'native/inspect.c',
  'native/layout.c',
  'native/lock.c',
  'native/module.c',
  'native/numbers.c',
  'native/properties.c',
  'native/replacement.c',
  'native/sharing.c',
  'native/teardown.c',
  'native/toggles.c',
  'native/trace.c',
  'native/traversal.c',
  'native/values.c',
  'native/weak-handlers.c',
  'native/weak.c',
  'native/windowed.c',
  'native/wrappers.c',
  c_args: ['-DGCOBJ_COMPILATION', '-DG_LOG_DOMAIN="GcObj"'],
  dependencies: [gcobj_dep, pygobject_dep.as_system(), python.dependency().as_system()],
  gnu_symbol_visibility: 'hidden',
  install: true,
  install_dir: python_site_dir,
  install_rpath: '$ORIGIN/' + libraries_from_site,
  link_args: is_wheel ? '-Wl,-rpath,$ORIGIN/' + libraries_from_site : [],
)

install_subdir('_gcobj', exclude_directories: '__pycache__', kwargs: python_install)
install_data('_gcobj_native.pyi', kwargs: python_install)
install_data(
  'gi/overrides/GcObj.py',
  have_gtk ? 'gi/overrides/GcObjGtk.py' : [],
  have_gtk3 ? 'gi/overrides/GcObjGtk3.py' : [],
  kwargs: python_install + {'install_dir': python_site_dir / 'gi/overrides'},
)

# Beside PyGObject, they would hide the rest of gi from every program's type checker.
install_subdir('stubs',
  install_dir: is_wheel ? python_site_dir / '_gcobj' : get_option('datadir') / 'gcobj-1',
  install_tag: 'python-runtime',
)

if is_wheel or get_option('prefix') != '/usr'
  install_data('_gcobj_site.py',
    configure_file(
      input: 'gcobj.pth.in',
      output: '@BASENAME@',
      configuration: {'LIBRARIES': libraries_from_site},
    ),
    kwargs: python_install,
  )
endif

python_build_path = [meson.current_source_dir(), meson.current_build_dir()]
meson.add_devenv({'PYTHONPATH': python_build_path}, method: 'prepend')
