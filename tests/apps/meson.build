test('apps', with_display,
  args: [python.full_path(), files('test_apps.py')],
  suite: 'apps',
  kwargs: python_kwargs + {'env': page_env, 'timeout': 600},
)
