fixtures_sources = files('fixtures.c', 'fixtures.h')
fixtures_lib = shared_library('fixtures', fixtures_sources,
  c_args: '-DGCOBJ_COMPILATION',
  dependencies: gcobj_dep,
)
fixtures_gir = gnome.generate_gir(fixtures_lib,
  sources: fixtures_sources,
  namespace: 'Fixtures',
  nsversion: '1.0',
  includes: gcobj_gir[0],
  dependencies: gcobj_dep,
  extra_args: '--quiet',
)

python_env = binding_env
python_env.prepend('GI_TYPELIB_PATH', meson.current_build_dir())
python_env.prepend('LD_LIBRARY_PATH', meson.current_build_dir())
python_kwargs = {
  'depends': [typelibs, fixtures_gir[1], python_extension],
  'env': python_env,
  'protocol': 'tap',
  'timeout': 120,
}

foreach name : ['bridge', 'connect_weak', 'cpython', 'exit', 'objects', 'process', 'properties',
                'rows', 'stubs', 'threads']
  test(name.replace('_', '-'), python,
    args: files(f'test_@name@.py'),
    suite: 'python',
    kwargs: python_kwargs,
  )
endforeach
foreach name, is_built : {'weak_handlers': have_gtk, 'weak_handlers_gtk3': have_gtk3, 'gtk3': have_gtk3}
  if is_built
    test(name.replace('_', '-'), with_display,
      args: [python.full_path(), files(f'test_@name@.py')],
      suite: 'python',
      kwargs: python_kwargs,
    )
  endif
endforeach
if gstreamer_dep.found()
  gstreamer_python_env = python_env
  gstreamer_python_env.set('GST_REGISTRY', gstreamer_registry)
  test('gstreamer', python,
    args: files('test_gstreamer.py'),
    suite: 'python',
    kwargs: python_kwargs + {'env': gstreamer_python_env},
  )
endif

# Each path searches all memory, which includes the freed blocks that AddressSanitizer holds back.
inspection_env = python_env
inspection_env.set('ASAN_OPTIONS', 'detect_leaks=0:quarantine_size_mb=16')
test('inspection', python,
  args: files('test_inspection.py'),
  suite: 'python',
  kwargs: python_kwargs + {'env': inspection_env},
)

test('collections', python,
  args: files('test_collections.py'),
  suite: ['python', 'random'],
  kwargs: python_kwargs,
)

if have_gtk
  foreach name, suites : {'callbacks': [], 'gtk': [], 'reentry': [], 'workers': [], 'random': 'random',
                           'values': [], 'large': []}
    test(name, with_display,
      args: [python.full_path(), files(f'test_@name@.py')],
      suite: ['python', suites],
      kwargs: python_kwargs,
    )
  endforeach
  foreach name : ['leaks', 'preferences']
    test('example-' + name, with_display,
      args: [python.full_path(), files(f'../../examples/@name@.py')],
      suite: 'python',
      kwargs: python_kwargs + {'protocol': 'exitcode'},
    )
  endforeach
endif
