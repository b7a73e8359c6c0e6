collections_fixtures_dep = declare_dependency(
  sources: 'fixtures.c',
  dependencies: test_support_dep,
)

foreach name, details : {
  'array': {},
  'map': {},
  'callbacks': {},
  'threads': {'suites': ['threads']},
  'stores': {'library': gcobj_internal_dep, 'suites': ['threads']},
  'array-random': {'library': gcobj_internal_dep, 'sources': 'twins.c', 'suites': ['random']},
  'map-random': {'library': gcobj_internal_dep, 'sources': 'twins.c', 'suites': ['random']},
}
  program = executable(name, name + '.c', details.get('sources', []),
    dependencies: [collections_fixtures_dep, details.get('library', gcobj_dep)],
  )
  test(name, program,
    env: test_env,
    protocol: 'tap',
    suite: ['collections'] + details.get('suites', []),
    timeout: 120,
  )
endforeach

test('weak',
  executable('weak', 'weak.c',
    link_with: groups_fixtures,
    dependencies: [gcobj_dep, test_support_dep, threads_dep],
  ),
  env: test_env, protocol: 'tap', suite: 'collections', timeout: 120,
)

if have_gtk
  program = executable('list-view', 'list-view.c',
    dependencies: [collections_fixtures_dep, gcobj_dep, gtk_dep],
  )

  test('list-view', with_display,
    args: program,
    env: test_env,
    protocol: 'tap',
    suite: 'collections',
  )
endif
