# Compiled for each version of GTK.
scene_sources = files('scene.c') + walk_sources
scene_inc = include_directories('.', '..')
gtk_test_sources = {
  'reentry': files('test-reentry.c'),
  'roles': files('test-roles.c'),
  'signals': files('test-signals.c'),
}
