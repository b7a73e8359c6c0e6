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

benchmark('groups', bench_python,
  args: [bench_driver, 'groups', executable('groups', 'groups.c', dependencies: bench_dep)],
  kwargs: bench_kwargs,
)

if have_gtk and have_python
  pages_env = binding_env
  pages_env.set('GCOBJ_BENCH_LIBRARY', bench_lib.full_path())
  benchmark('pages', with_display,
    args: [python.full_path(), bench_driver, 'pages', files('pages.py')],
    depends: [bench_lib, typelibs, python_extension],
    env: pages_env,
    timeout: 0,
  )
endif
