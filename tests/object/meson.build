# Each program, and the suites that it is in beside 'object'.
object_tests = {
  'attach': ['threads'],
  'construct': [],
  'define': [],
  'depth': [],
  'ending': [],
  'fields': [],
  'gobject': [],
  'limits': [],
  'misuse': [],
  'module': [],
  'newborn': [],
  'ownership': [],
  'properties': [],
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

header_args = ['-I' + meson.project_build_root() / 'libgcobj']
foreach folder : ['.', 'object', 'groups', 'collections', 'inspect']
  header_args += '-I' + meson.project_source_root() / 'libgcobj' / folder
endforeach
test('first-member', find_program('first-member.sh'),
  args: [cc.cmd_array(), header_args],
  suite: 'object',
)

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
