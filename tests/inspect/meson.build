# Name: the library that it links, and its suites beside 'inspect'.
inspect_tests = {
  'assertion': [gcobj_dep, []],
  'capture': [gcobj_internal_dep, []],
  'census': [gcobj_dep, []],
  'collected': [gcobj_internal_dep, []],
  'holders': [gcobj_internal_dep, ['threads']],
  'memory': [gcobj_internal_dep, []],
  'paths': [gcobj_dep, ['threads']],
  'random-paths': [gcobj_internal_dep, ['random']],
  'snapshot-files': [gcobj_dep, []],
  'statistics': [gcobj_internal_dep, []],
}

foreach name, spec : inspect_tests
  test(name, executable(name, name + '.c', dependencies: [test_support_dep, spec[0]]),
    env: test_env,
    protocol: 'tap',
    suite: ['inspect', spec[1]],
    timeout: 120,
  )
endforeach

# Sysprof 45 replaced this library; the capture format, which is all that the marks need, stayed.
profiler_dep = dependency('sysprof-4', required: false)
if sysprof_dep.found() and profiler_dep.found()
  # Sysprof's profiler leaks.
  profiler_env = test_env
  profiler_env.set('LSAN_OPTIONS', 'detect_leaks=0')
  test('sysprof',
    executable('sysprof', 'sysprof.c',
      dependencies: [test_support_dep, gcobj_dep, profiler_dep.as_system(), sysprof_dep],
    ),
    env: profiler_env,
    protocol: 'tap',
    suite: 'inspect',
  )
endif

if have_gtk
  test('widgets', with_display,
    args: executable('widgets', 'widgets.c', dependencies: [test_support_dep, gcobj_gtk_dep]),
    env: test_env,
    protocol: 'tap',
    suite: 'inspect',
  )
endif

# tests/run installs Node and memlab.
node = find_program('node', required: false)
if node.found()
  # memlab allocates large buffers that it hardly touches, and glibc would fill them all.
  node_env = test_env
  node_env.set('MALLOC_PERTURB_', '0')
  test('snapshots', node,
    args: [
      files('snapshots.js'),
      executable('snapshot-scenes', 'snapshot-scenes.c', dependencies: [test_support_dep, gcobj_dep]),
    ],
    env: node_env,
    suite: 'inspect',
  )
endif
