# The installed headers include each other by their bare names.
gcobj_inc = include_directories('.', 'object', 'groups', 'collections', 'inspect')

# The installed headers and the sources that document them: the input of introspection.
gcobj_public_headers = files('gcobj.h')
gcobj_public_sources = []
gcobj_private_sources = files('start-up.c')
gtk4_tracer_sources = []

version_parts = meson.project_version().split('.')
version_data = {
  'VERSION': meson.project_version(),
  'MAJOR': version_parts[0],
  'MINOR': version_parts[1],
  'MICRO': version_parts[2],
}
version_header = configure_file(
  input: 'gc-version.h.in', output: '@BASENAME@', configuration: version_data)
version_script = configure_file(
  input: 'private.map.in', output: '@BASENAME@', configuration: version_data)

gcobj_deps = [gio_dep, threads_dep]
gcobj_c_args = ['-DGCOBJ_COMPILATION', '-DG_LOG_DOMAIN="GcObj"']

subdir('heap')
subdir('object')
subdir('groups')
subdir('collections')
subdir('idle')
subdir('inspect')
subdir('probe')
subdir('tracers')

# White-box tests and benchmarks link this twin, in which hidden symbols are within reach.
gcobj_internal_lib = static_library('gcobj-internal',
  gcobj_public_sources, gcobj_private_sources,
  c_args: [gcobj_c_args, cc.get_supported_arguments('-fno-semantic-interposition', '-fno-plt')],
  include_directories: gcobj_inc,
  dependencies: gcobj_deps,
  gnu_symbol_visibility: 'hidden',
  pic: true,
)
gcobj_internal_dep = declare_dependency(
  link_whole: gcobj_internal_lib,
  include_directories: gcobj_inc,
  compile_args: '-DGCOBJ_COMPILATION',
  dependencies: gcobj_deps,
)

gcobj_objects = gcobj_internal_lib.extract_all_objects(recursive: false)
gcobj_prelinked = []
if get_option('default_library') != 'shared'
  # Nothing calls start-up.c, so a linker would leave it out if it were a member of its own.
  gcobj_prelinked = custom_target('gcobj.o',
    input: gcobj_objects,
    output: 'gcobj.o',
    command: [cc.cmd_array(), '-r', '-nostdlib', '-o', '@OUTPUT@', '@INPUT@'],
  )
  gcobj_objects = []
endif

gcobj_lib = library('gcobj-1', gcobj_prelinked,
  objects: gcobj_objects,
  include_directories: gcobj_inc,
  dependencies: gcobj_deps,
  link_args: [
    library_link_args,
    cc.get_supported_link_arguments('-Wl,-Bsymbolic-functions'),
    # For the unwinder alone, which is not worth loading another library at start-up.
    cc.get_supported_link_arguments('-static-libgcc'),
    '-Wl,--version-script=' + meson.current_build_dir() / 'private.map',
  ],
  link_depends: version_script,
  kwargs: library_kwargs,
)
gcobj_dep = declare_dependency(
  link_with: gcobj_lib,
  include_directories: gcobj_inc,
  dependencies: gio_dep,
)
meson.override_dependency('gcobj-1', gcobj_dep)

install_headers(gcobj_public_headers, version_header, subdir: 'gcobj-1')
pkgconfig.generate(gcobj_lib,
  name: 'gcobj-1',
  description: 'A garbage collector for GObject',
  subdirs: 'gcobj-1',
  requires: 'gio-2.0 >= 2.74',
)

subdir('toolkits')
