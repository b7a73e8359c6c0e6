foreach name : ['debt', 'policy']
  test('idle-' + name, executable('test-' + name, name + '.c', dependencies: gcobj_internal_dep),
    env: test_env, protocol: 'tap', suite: 'idle',
  )
endforeach

foreach name, suites : {'source': [], 'contexts': ['threads'], 'reducer': [], 'memory-monitor': []}
  test('idle-' + name,
    executable('test-' + name, name + '.c', 'loop.c',
      dependencies: [gcobj_internal_dep, test_support_dep],
    ),
    env: test_env, protocol: 'tap', suite: ['idle'] + suites, timeout: 120,
  )
endforeach

if have_gtk and have_examples
  # A demo ends once it has seen that much of its garbage collected.
  test('gtk-demo', with_display,
    args: [gtk_demo, '--live=1000', '--churn=100', '--until=1'],
    env: test_env, suite: 'idle', timeout: 120,
  )
  if have_python
    test('gtk-demo-python', with_display,
      args: [python.full_path(), files('../../examples/gtk-demo.py'), '--until=3'],
      env: binding_env, depends: [typelibs, python_extension], suite: 'idle', timeout: 120,
    )
  endif
endif
