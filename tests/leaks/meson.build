leaks_env = binding_env
leaks_env.set('GCOBJ_LEAKS', gcobj_leaks.full_path())
leaks_env.set('GCOBJ_HAS_LIBDW', libdw_dep.found().to_string())
leaks_env.set('GCOBJ_HAS_GTK3', have_gtk3.to_string())
# These programs leak on purpose.
leaks_env.set('ASAN_OPTIONS', 'detect_leaks=0')

leaks_kwargs = {'protocol': 'tap', 'suite': 'leaks', 'timeout': 180}
leaks_depends = [gcobj_leaks, leaks_modules, gcobj_gtk_lib, have_gtk3 ? gcobj_gtk3_lib : []]
leaks_python = have_python ? python.full_path() : script_python.full_path()
gio_unix_dep = dependency('gio-unix-2.0')
with_lines = {'override_options': ['debug=true']}

# Name in test_planted.py: the variable that has the program, and that.
planted = {
  'c_gtk4': ['PLANTED_GTK4',
    executable('planted-gtk4', 'planted.c', dependencies: [gtk_dep, gio_unix_dep], kwargs: with_lines)],
}
if have_gtk3
  planted += {'c_gtk3': ['PLANTED_GTK3',
    executable('planted-gtk3', 'planted.c', dependencies: [gtk3_dep, gio_unix_dep], kwargs: with_lines)]}
endif
if have_vapi and add_languages('vala', required: get_option('vapi'), native: false)
  # The C that valac writes has warnings, and its optimized form has fewer lines.
  planted += {'vala': ['PLANTED_VALA',
    executable('planted-vala', 'planted.vala', c_args: ['-w', '-O0'], dependencies: gtk_dep, kwargs: with_lines)]}
endif
if have_python
  leaks_depends += [python_extension, typelibs]
  planted += {'python_gtk4': []}
  if have_gtk3
    planted += {'python_gtk3': []}
  endif
endif

foreach name, program : planted
  planted_env = leaks_env
  if program.length() > 0
    planted_env.set(program[0], program[1].full_path())
  endif
  test('planted-' + name.replace('_', '-'), with_display,
    args: [leaks_python, files('test_planted.py'), name],
    depends: [leaks_depends, program.length() > 0 ? program[1] : []],
    env: planted_env,
    kwargs: leaks_kwargs,
  )
endforeach

small = executable('small', 'small.c', dependencies: gtk_dep)
leaks_env.set('SMALL', small.full_path())
test('command', with_display,
  args: [leaks_python, files('test_command.py')],
  depends: [leaks_depends, small],
  env: leaks_env,
  kwargs: leaks_kwargs,
)
if have_python
  test('leaks-python', with_display,
    args: [leaks_python, files('test_python.py')],
    depends: leaks_depends,
    env: leaks_env,
    kwargs: leaks_kwargs,
  )
endif
