test('folder-tree', script_python,
  args: [files('test-folder-tree.py'), folder_tree],
  env: test_env,
  suite: 'examples',
)
