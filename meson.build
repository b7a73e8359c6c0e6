project('libgcobj', 'c',
  version: '1.1.0',
  meson_version: '>= 1.0.0',
  default_options: ['c_std=gnu11', 'warning_level=2', 'buildtype=debugoptimized'],
)

cc = meson.get_compiler('c')
fs = import('fs')
gnome = import('gnome')
pkgconfig = import('pkgconfig')

gio_dep = dependency('gio-2.0', version: '>= 2.74')
threads_dep = dependency('threads')
gtk_dep = dependency('gtk4', version: '>= 4.8', required: get_option('gtk'))
gtk3_dep = dependency('gtk+-3.0', version: '>= 3.24', required: get_option('gtk3'))
sysprof_dep = dependency('sysprof-capture-4', required: get_option('sysprof'))
have_gtk = gtk_dep.found()
have_gtk3 = gtk3_dep.found()

introspection = get_option('introspection').require(
  get_option('default_library') != 'static',
  error_message: 'a typelib needs a shared library',
)
have_gir = (find_program('g-ir-scanner', required: introspection).found() and
            dependency('gobject-introspection-1.0', required: introspection).found())
needs_gir = 'introspection is off'

vapi = get_option('vapi').require(have_gir, error_message: needs_gir)
have_vapi = find_program('vapigen', required: vapi).found()

docs = get_option('docs').require(have_gir, error_message: needs_gir)
gi_docgen = find_program('gi-docgen', required: docs)

wanted = meson.is_subproject() ? ['true'] : ['true', 'auto']
have_tests = get_option('tests') in wanted
have_examples = get_option('examples') in wanted
is_wheel = get_option('wheel')

# For scripts that need only the standard library.
script_python = find_program('python3')

# The first python3 on PATH is often a private one without PyGObject, so the system's is tried too.
python_option = get_option('python').require(have_gir, error_message: needs_gir)
pygobject_dep = dependency('pygobject-3.0', version: '>= 3.42', required: python_option)
have_python = false
if pygobject_dep.found()
  interpreter = get_option('python_interpreter')
  foreach candidate : interpreter == '' ? ['python3', '/usr/bin/python3'] : [interpreter]
    # A wheel is built for the interpreter that pip runs, in an environment with no PyGObject.
    python = import('python').find_installation(is_wheel ? 'python' : candidate,
      modules: is_wheel ? [] : ['gi'],
      required: false,
    )
    have_python = python.found() and python.dependency(required: false).found()
    if have_python
      break
    endif
  endforeach
endif
python_option.require(have_python, error_message: 'no interpreter has both gi and its headers')
if have_python
  meson.add_devenv({'PYTHON': python.full_path()})

  # The interpreter reads other folders under /usr/local and ~/.local than Meson derives for it.
  python_site_dir = run_command(python, '-c',
    '''import site, sys
folders = [*site.getsitepackages(), site.getusersitepackages()]
print(next((d for d in folders if d.startswith(sys.argv[1] + "/lib")), ""))''',
    get_option('prefix'),
    check: true,
  ).stdout().strip()
  if is_wheel or python_site_dir == '' or get_option('python.platlibdir') != ''
    python_site_dir = python.get_install_dir(pure: false)
  endif
endif

install_libdir = is_wheel ? python_site_dir / '_gcobj/lib' : get_option('libdir')
install_bindir = is_wheel ? python_site_dir / '_gcobj/bin' : get_option('bindir')

# For each installed library. A wheel can hold no symbolic link, and pip sets no search path.
library_kwargs = {'install': true, 'soversion': '0'}
library_link_args = cc.get_supported_link_arguments('-Wl,-z,nodelete')
typelib_kwargs = {'install': true}
if is_wheel
  library_kwargs += {'install_dir': install_libdir, 'install_tag': 'runtime'}
  library_link_args += '-Wl,-rpath,$ORIGIN'
  typelib_kwargs += {'install_dir_typelib': install_libdir / 'girepository-1.0'}
else
  library_kwargs += {'version': '0.0.0'}
endif

add_project_arguments(
  '-D_GNU_SOURCE',
  '-DGLIB_VERSION_MIN_REQUIRED=GLIB_VERSION_2_74',
  '-DGLIB_VERSION_MAX_ALLOWED=GLIB_VERSION_2_74',
  # GTK 4.8 or 3.24, by the headers that a file includes.
  '-DGDK_VERSION_MIN_REQUIRED=G_ENCODE_VERSION(GDK_MAJOR_VERSION,(GDK_MAJOR_VERSION==3?24:8))',
  '-DGDK_VERSION_MAX_ALLOWED=GDK_VERSION_MIN_REQUIRED',
  cc.get_supported_arguments(
    '-Wno-unused-parameter',
    '-Wno-missing-field-initializers',
    '-Wmissing-prototypes',
    '-Wshadow',
    '-fno-strict-aliasing',
  ),
  language: 'c',
)

subdir('libgcobj')
if have_gir
  subdir('gir')
endif
have_leaks = get_option('default_library') != 'static'
if have_leaks
  subdir('libgcobj/leaks')
endif
if have_examples
  subdir('examples')
endif
subdir('docs')
if have_tests
  subdir('tests')
endif

summary(
  {
    'GTK 4': have_gtk,
    'GTK 3': have_gtk3,
    'Introspection': have_gir,
    'Python': have_python,
    'Vala': have_vapi,
    'Sysprof': sysprof_dep.found(),
    'Manual': gi_docgen.found(),
  },
  bool_yn: true,
)
