groups_fixtures = static_library('groups-fixtures', 'fixtures.c',
  dependencies: [gcobj_dep.partial_dependency(compile_args: true, includes: true), test_support_dep],
)

# These link the shared library.
foreach name : ['api', 'bridge', 'cases', 'teardown']
  test('groups-' + name,
    executable('test-' + name, name + '.c',
      c_args: name == 'bridge' ? '-DGCOBJ_COMPILATION' : [],
      link_with: groups_fixtures,
      dependencies: [gcobj_dep, test_support_dep, threads_dep, dependency('gio-unix-2.0')],
    ),
    env: test_env, protocol: 'tap', suite: 'groups', timeout: 120,
  )
endforeach

wrap_locking = [
  '-Wl,--wrap=g_weak_ref_init,--wrap=g_weak_ref_set,--wrap=g_weak_ref_clear',
  '-Wl,--wrap=g_cancellable_new,--wrap=g_menu_new,--wrap=g_binding_group_new,--wrap=g_signal_group_new',
]

# These step the collector by hand.
foreach name, suites : {'fork': ['threads'], 'large': [], 'locks': [], 'races': [], 'revival': [],
                        'random': ['random'], 'threads': ['random', 'threads']}
  test('groups-' + name,
    executable('test-' + name, name + '.c', 'stepper.c',
      link_args: name == 'locks' ? wrap_locking : [],
      link_with: groups_fixtures,
      dependencies: [gcobj_internal_dep, test_support_dep],
    ),
    env: test_env, protocol: 'tap', suite: ['groups'] + suites, timeout: 120,
  )
endforeach
