# bench.h says how a benchmark is made. Each is registered as
#
#   benchmark(NAME, bench_python, args: [bench_driver, NAME, PROGRAM...], kwargs: bench_kwargs)
#
# where a program is an executable, or a .py or .js file. One that needs more in its environment
# passes `env: bench_env + {...}` and `timeout: 0` in place of the kwargs.

bench_python = import('python').find_installation('python3')
bench_driver = files('driver.py')
bench_sources = files('bench-heap.c', 'bench.c')
libm_dep = cc.find_library('m', required: false)

bench_lib = shared_library('bench', bench_sources, dependencies: [gcobj_dep, libm_dep])
bench_dep = declare_dependency(link_with: bench_lib, dependencies: gcobj_dep)
bench_internal_dep = declare_dependency(
  sources: bench_sources,
  dependencies: [gcobj_internal_dep, libm_dep],
)

bench_env = {'GCOBJ_BENCH_LIBRARY': bench_lib.full_path(), 'PYTHONDONTWRITEBYTECODE': '1'}
bench_kwargs = {'env': bench_env, 'timeout': 0}

test('harness', bench_python, args: ['-B', files('test-harness.py')], suite: 'bench', timeout: 120)

# The peers of a workload that is written against peer.h.
boehm_dep = dependency('bdw-gc', version: '>= 8.2', required: false)
have_node = find_program('node', required: false).found()
foreach name, peers : {
  'trees': ['gobject', 'boehm', 'node'],
  'splay': ['gobject', 'boehm', 'node'],
  'churn': ['gobject', 'boehm', 'node'],
  'document': ['gobject'],
  'everyday': ['gobject'],
  'collections': [],
  'operations': [],
  'ring': [],
}
  source = name + '.c'
  programs = [executable(name, source, dependencies: bench_dep)]
  if 'gobject' in peers
    programs += executable(name + '-gobject', source,
      c_args: '-DPEER_GOBJECT',
      dependencies: bench_dep,
    )
  endif
  if 'boehm' in peers and boehm_dep.found()
    programs += executable(name + '-boehm', source,
      c_args: '-DPEER_BOEHM',
      dependencies: [bench_dep, boehm_dep],
    )
  endif
  if 'node' in peers and have_node
    programs += files(name + '.js')
  endif
  benchmark(name, bench_python, args: [bench_driver, name, programs], kwargs: bench_kwargs)
endforeach

stores = executable('stores', 'stores.c', dependencies: bench_internal_dep)
benchmark('stores', bench_python, args: [bench_driver, 'stores', stores], kwargs: bench_kwargs)

startup_module = shared_module('startup-module', 'startup-module.c', dependencies: gcobj_dep)
startup = executable('startup', 'startup.c', 'bench.c',
  c_args: '-DMODULE_PATH="@0@"'.format(startup_module.full_path()),
  dependencies: [dependency('gobject-2.0'), dependency('dl'), libm_dep],
)
benchmark('startup', bench_python,
  args: [bench_driver, 'startup', startup],
  depends: startup_module,
  kwargs: bench_kwargs,
)

benchmark('groups', bench_python,
  args: [bench_driver, 'groups', executable('groups', 'groups.c', dependencies: bench_dep)],
  kwargs: bench_kwargs,
)

if have_gtk and have_python
  pages_env = binding_env
  pages_env.set('GCOBJ_BENCH_LIBRARY', bench_lib.full_path())
  foreach name : ['pages', 'model']
    benchmark(name, with_display,
      args: [python.full_path(), bench_driver, name, files(name + '.py')],
      depends: [bench_lib, typelibs, python_extension],
      env: pages_env,
      timeout: 0,
    )
  endforeach
endif

if have_python
  benchmark('rows', python,
    args: [bench_driver, 'rows', files('rows.py')],
    depends: [typelibs, python_extension],
    env: binding_env,
    timeout: 0,
  )
endif

at_rest = executable('at-rest', 'at-rest.c', dependencies: bench_dep)
benchmark('at-rest', bench_python, args: [bench_driver, 'at-rest', at_rest], kwargs: bench_kwargs)

# The benchmarks of forest.h, with what each links beside its peer.
forest_peers = {'gcobj': [], 'gobject': []} + (boehm_dep.found() ? {'boehm': [boehm_dep]} : {})
foreach name, deps : {'main-loop': []} + (have_gtk ? {'frames': [gcobj_gtk_dep]} : {})
  command = [bench_driver, name]
  foreach peer, peer_deps : forest_peers
    command += executable(name + '-' + peer, name + '.c', 'forest.c',
      c_args: peer == 'gcobj' ? [] : '-DPEER_' + peer.to_upper(),
      dependencies: [bench_dep, deps, peer_deps],
    )
  endforeach
  if name == 'frames'
    benchmark(name, with_display, args: [bench_python.full_path(), command], kwargs: bench_kwargs)
  else
    benchmark(name, bench_python, args: command, kwargs: bench_kwargs)
  endif
endforeach

benchmark('inspect', bench_python,
  args: [bench_driver, 'inspect', executable('inspect', 'inspect.c', dependencies: bench_dep)],
  kwargs: bench_kwargs,
)

if have_gtk
  benchmark('widgets', with_display,
    args: [
      bench_python.full_path(), bench_driver, 'widgets',
      executable('widgets', 'widgets.c', dependencies: [bench_dep, gcobj_gtk_dep]),
    ],
    kwargs: bench_kwargs,
  )
endif
