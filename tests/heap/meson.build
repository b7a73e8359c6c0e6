heap_test_deps = [gcobj_internal_dep, test_support_dep]
by_hand_lib = static_library('by-hand', 'by-hand.c', dependencies: heap_test_deps)

# Each program, and the suites that it is in beside 'heap'. Those outside a room test the whole.
heap_tests = {
  'base/helpers': ['threads'],
  'faults': [],
  'fork': [],
  'forking-worker': [],
  'growth/throttle': [],
  'marking/mark-phase': [],
  'marking/pieces': ['random', 'threads'],
  'marking/races': ['threads'],
  'memory/worker-buffers': ['threads'],
  'memory/worklist': ['threads'],
  'pacing': [],
  'shadow': ['random', 'threads'],
  'sweeping/sweep': ['threads'],
  'teardown/unrefs': ['threads'],
  'traps': ['threads'],
  'verifier': [],
  'young/generations': ['threads'],
}

wraps = {
  'worker-buffers': '-Wl,--wrap=pthread_mutex_lock',
  'forking-worker': '-Wl,--wrap=gc_pool_place_page,--wrap=sched_yield',
  'throttle': '-Wl,--wrap=g_usleep',
  'unrefs': '-Wl,--wrap=g_object_unref,--wrap=g_object_add_toggle_ref,--wrap=g_object_remove_toggle_ref',
}

heap_programs = {}
foreach path, suites : heap_tests
  name = path.split('/')[-1]
  program = executable(name, path + '.c', name == 'shadow' ? 'shadow-model.c' : [],
    link_args: wraps.get(name, []),
    link_with: by_hand_lib,
    dependencies: heap_test_deps,
  )
  heap_programs += {name: program}
  test(name, program, env: test_env, protocol: 'tap', suite: ['heap'] + suites, timeout: 60)
endforeach

# A build has one memory checker: AddressSanitizer if it was built with that, or else Valgrind.
use_after_free = executable('use-after-free', 'memory/use-after-free.c',
  dependencies: [gcobj_dep, test_support_dep],
)
poison = executable('poison', 'memory/poison.c', dependencies: gio_dep)
valgrind = find_program('valgrind', required: false)
valgrind_env = test_env
valgrind_env.set('VALGRIND_OPTS', '--quiet', '--error-exitcode=1', '--fair-sched=yes',
  '--leak-check=full', '--show-leak-kinds=definite', '--errors-for-leak-kinds=definite',
  separator: ' ',
)

if get_option('b_sanitize').contains('address')
  test('poison', poison,
    args: ['use-after-poison', use_after_free],
    env: test_env,
    protocol: 'tap',
    suite: 'heap',
  )
elif get_option('b_sanitize') == 'none' and valgrind.found()
  test('poison', poison,
    args: ['Invalid read', valgrind.full_path(), use_after_free],
    env: valgrind_env,
    protocol: 'tap',
    suite: ['heap', 'valgrind'],
    timeout: 120,
  )
  foreach program : [object_programs['gobject'], object_programs['revival'], heap_programs['shadow']]
    test('valgrind-' + program.name(), valgrind,
      args: program,
      env: valgrind_env,
      protocol: 'tap',
      suite: ['heap', 'valgrind'],
      timeout: 240,
    )
  endforeach
endif
