test('layers', script_python,
  args: [files('layers.py'), meson.project_source_root() / 'libgcobj', meson.global_build_root()],
  suite: 'layers',
)

test('layers-can-fail', script_python,
  args: [files('test-layers.py'), cc.cmd_array()],
  suite: 'layers',
)
