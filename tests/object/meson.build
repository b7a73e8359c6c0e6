# Each program, and the suites that it is in beside 'object'.
object_tests = {
  'attach': ['threads'],
  'construct': [],
  'define': [],
  'depth': [],
  'fields': [],
  'gobject': [],
  'limits': [],
  'misuse': [],
  'module': [],
  'newborn': [],
  'ownership': [],
  'revival': [],
  'surprises': [],
  'teardown': ['random'],
  'threads': ['threads'],
}

object_programs = {}
foreach name, suites : object_tests
  program = executable(name, name + '.c', dependencies: [gcobj_dep, test_support_dep])
  object_programs += {name: program}
  test(name, program, env: test_env, protocol: 'tap', suite: ['object'] + suites, timeout: 60)
endforeach

# A sanitizer's shadow memory needs far more address space than this.
if get_option('b_sanitize') == 'none'
  test('ulimit', find_program('sh'),
    args: ['-c', 'ulimit -v 2000000 && exec "$0"', object_programs['depth']],
    env: test_env,
    protocol: 'tap',
    suite: 'object',
    timeout: 60,
  )
endif
