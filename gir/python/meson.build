# The overrides are thin; the _gcobj package and the _gcobj_native extension do the work.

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
  install_rpath: get_option('prefix') / get_option('libdir'),
)

install_subdir('_gcobj', install_dir: python_site_dir, exclude_directories: '__pycache__')
# Beside PyGObject, they would hide the rest of gi from every program's type checker.
install_subdir('stubs', install_dir: get_option('datadir') / 'gcobj-1')
install_data('_gcobj_native.pyi', install_dir: python_site_dir)
install_data('gi/overrides/GcObj.py', install_dir: python_site_dir / 'gi' / 'overrides')
if have_gtk
  install_data('gi/overrides/GcObjGtk.py', install_dir: python_site_dir / 'gi' / 'overrides')
endif
if have_gtk3
  install_data('gi/overrides/GcObjGtk3.py', install_dir: python_site_dir / 'gi' / 'overrides')
endif

python_build_path = [meson.current_source_dir(), meson.current_build_dir()]
meson.add_devenv({'PYTHONPATH': python_build_path}, method: 'prepend')
