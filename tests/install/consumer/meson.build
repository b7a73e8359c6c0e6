# Another project, which gets the library as a subproject.
project('consumer', 'c')

gcobj_dep = dependency('gcobj-1')
test('cycle', executable('cycle', 'cycle.c', dependencies: gcobj_dep))
