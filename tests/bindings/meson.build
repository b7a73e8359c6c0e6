if have_python
  test('typelib', python,
    args: [files('test-typelib.py'), gcobj_gir[0]],
    depends: typelibs,
    env: binding_env,
    suite: 'bindings',
  )
endif

if have_vapi and add_languages('vala', required: get_option('vapi'), native: false)
  test('vala',
    executable('test-vala', 'test-vala.vala',
      c_args: '-w', # the C that valac writes
      vala_args: '--fatal-warnings',
      dependencies: [gcobj_dep, gcobj_vapi],
    ),
    env: test_env,
    protocol: 'tap',
    suite: 'bindings',
  )
endif

gjs = find_program('gjs', required: false)
if have_gir and gjs.found()
  test('gjs', gjs,
    args: ['-m', files('test-gjs.js')],
    depends: typelibs,
    env: binding_env,
    protocol: 'tap',
    suite: 'bindings',
  )
endif
