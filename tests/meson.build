add_test_setup('plain', is_default: true)
add_test_setup('verify', env: {'GCOBJ_DEBUG': 'verify'}, timeout_multiplier: 4,
  exclude_suites: 'valgrind',
)
add_test_setup('stress', env: {'GCOBJ_DEBUG': 'stress'}, timeout_multiplier: 4,
  exclude_suites: 'valgrind',
)
add_test_setup('guests', env: {'GCOBJ_DEBUG': 'guests'}, timeout_multiplier: 2)

test_env = environment({
  'GIO_USE_VFS': 'local',
  'GSETTINGS_BACKEND': 'memory',
  'G_SLICE': 'always-malloc',
  'G_TEST_BUILDDIR': meson.current_build_dir(),
  'G_TEST_SRCDIR': meson.current_source_dir(),
  'LSAN_OPTIONS': 'suppressions=' + meson.current_source_dir() / 'lsan.supp',
  'PYTHONDONTWRITEBYTECODE': '1',
  'UBSAN_OPTIONS': 'halt_on_error=1:print_stacktrace=1',
})

# For a test in an interpreter, which finds the library through its typelib.
binding_env = test_env
if have_gir
  binding_env.prepend('GI_TYPELIB_PATH',
    gir_build_dir, gir_build_dir / 'gtk', gir_build_dir / 'gtk3')
  binding_env.prepend('LD_LIBRARY_PATH', library_build_dirs)
endif
if have_python
  binding_env.prepend('PYTHONPATH', python_build_path)
endif
if get_option('b_sanitize').contains('address')
  # The interpreter is not instrumented, and leaks at exit by design.
  asan = run_command(cc.cmd_array(), '-print-file-name=libasan.so', check: true).stdout().strip()
  binding_env.set('LD_PRELOAD', asan)
  binding_env.set('ASAN_OPTIONS', 'detect_leaks=0')
endif

# test('name', with_display, args: [program]) runs a program under Xvfb.
with_display = find_program('with-display')

subdir('support')
subdir('object')
subdir('heap')
subdir('groups')
subdir('collections')
subdir('idle')
subdir('inspect')
subdir('probe')
subdir('tracers')
subdir('toolkits')
if have_python
  subdir('python')
endif
if have_python and have_gtk
  subdir('tracers/pages')
endif
if get_option('app_tests')
  subdir('apps')
endif
subdir('bindings')
if have_leaks and have_gtk
  subdir('leaks')
endif
if have_examples
  subdir('examples')
endif
subdir('docs')
subdir('layers')
subdir('bench')
