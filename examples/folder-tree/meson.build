folder_tree = executable('folder-tree',
  'main.c', 'managed-entry.c', 'plain-entry.c', 'scan.c',
  c_args: '-DDEFAULT_FOLDER="@0@"'.format(meson.project_source_root()),
  dependencies: gcobj_dep,
)
