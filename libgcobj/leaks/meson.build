# Each part finds the next by a relative path, so an installation can be moved:
#   command -> preload (every process) -> observer (once GTK is in use) -> finder (for a report)

leaks_library_dir = get_option('prefix') / install_libdir
leaks_module_dir = leaks_library_dir / 'gcobj-1'
leaks_paths = run_command(script_python, '-c',
  'import os, sys; a = sys.argv; print(os.path.relpath(a[1], a[2]), os.path.relpath(a[3], a[4]), sep="\\n")',
  leaks_module_dir, get_option('prefix') / install_bindir,
  have_python ? get_option('prefix') / python_site_dir : leaks_library_dir, leaks_library_dir,
  check: true,
).stdout().split('\n')

leaks_module = {
  'name_prefix': '',
  'include_directories': gcobj_inc,
  'gnu_symbol_visibility': 'hidden',
  'install': true,
  'install_tag': 'runtime',
  'install_dir': install_libdir / 'gcobj-1',
}
leaks_c_args = ['-DGCOBJ_COMPILATION', '-DG_LOG_DOMAIN="gcobj-leaks"']
dl_dep = cc.find_library('dl', required: false)
libdw_dep = dependency('libdw', required: get_option('libdw'))

leaks_modules = [
  shared_module('gcobj-leaks-preload', 'preload.c',
    dependencies: [gio_dep.partial_dependency(compile_args: true), dl_dep],
    # It is loaded into programs that have no sanitizer's runtime.
    override_options: ['b_sanitize=none'],
    kwargs: leaks_module,
  ),
  shared_module('gcobj-leaks-observer',
    'observer/calls.c',
    'observer/imports.c',
    'observer/notes.c',
    'observer/observer.c',
    'observer/occasions.c',
    'observer/python.c',
    'observer/sites.c',
    inspect_process_sources,
    c_args: leaks_c_args,
    dependencies: [gio_dep, threads_dep, dl_dep],
    link_args: cc.get_supported_link_arguments('-Wl,-z,nodelete'),
    kwargs: leaks_module,
  ),
  shared_module('gcobj-leaks-finder',
    'escape.c',
    'finder/causes.c',
    'finder/closed.c',
    'finder/cycles.c',
    'finder/finder.c',
    'finder/fixes.c',
    'finder/groups.c',
    'finder/json.c',
    'finder/liveness.c',
    'finder/phrases.c',
    'finder/places.c',
    'finder/retention.c',
    'finder/symbols.c',
    'finder/text.c',
    'finder/web.c',
    inspect_graph_sources,
    inspect_process_sources,
    c_args: [
      leaks_c_args,
      libdw_dep.found() ? '-DHAVE_LIBDW' : [],
      '-DPYTHON_BUILD_FOLDER="../gir/python"',
      '-DPYTHON_INSTALL_FOLDER="@0@"'.format(leaks_paths[1]),
    ],
    dependencies: [gcobj_dep, threads_dep, dl_dep, libdw_dep],
    install_rpath: '$ORIGIN/..',
    # A wheel gets no install_rpath, and installing removes the build's own $ORIGIN/.. by its text.
    link_args: is_wheel ? '-Wl,-rpath,$ORIGIN/./..' : [],
    kwargs: leaks_module,
  ),
]

gcobj_leaks = executable('gcobj-leaks',
  'command/mailbox.c',
  'command/main.c',
  'command/output.c',
  'command/run.c',
  'escape.c',
  c_args: [
    '-DMODULES_FROM_BINDIR="@0@"'.format(leaks_paths[0]),
    '-DVERSION="@0@"'.format(meson.project_version()),
  ],
  include_directories: gcobj_inc,
  dependencies: dependency('glib-2.0'),
  install: true,
  install_dir: install_bindir,
  install_tag: 'runtime',
)
install_man('gcobj-leaks.1')
if have_python
  install_data(files('../../gir/python/pytest_gcobj.py'), kwargs: python_install)
endif
meson.override_find_program('gcobj-leaks', gcobj_leaks)
