# The libraries on top of GTK are tested from Python, which finds them without their headers.
page_env = python_env
page_env.prepend('PYTHONPATH', meson.current_source_dir(), meson.project_source_root() / 'tests/python')

foreach name, script : {
  'adwaita-lifetimes': '../adwaita/test_lifetimes.py',
  'adwaita-pages': '../adwaita/test_pages.py',
  'adwaita-sweep': '../adwaita/test_sweep.py',
  'sourceview': '../sourceview/test_pages.py',
  'vte': '../vte/test_pages.py',
  'webkit': '../webkit/test_pages.py',
}
  test(name, with_display,
    args: [python.full_path(), files(script)],
    suite: 'gtk',
    kwargs: python_kwargs + {'env': page_env},
  )
endforeach

if have_gtk3
  test('sourceview-4', with_display,
    args: [python.full_path(), files('../sourceview/test_version4.py')],
    suite: 'gtk',
    kwargs: python_kwargs + {'env': page_env},
  )
endif
