test('gio',
  executable('test-gio', 'test-gio.c',
    link_with: groups_fixtures,
    dependencies: [gcobj_dep, test_support_dep, threads_dep, dependency('gio-unix-2.0')],
  ),
  env: test_env, protocol: 'tap', suite: 'gio', timeout: 120,
)

settings_env = test_env
settings_env.set('GSETTINGS_SCHEMA_DIR', meson.current_build_dir())
test('gio-settings',
  executable('test-settings', 'test-settings.c', gnome.compile_schemas(build_by_default: true),
    link_with: groups_fixtures,
    dependencies: [gcobj_dep, test_support_dep],
  ),
  env: settings_env, protocol: 'tap', suite: 'gio', timeout: 120,
)
