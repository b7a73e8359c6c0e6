# Only the tests link GStreamer.
gstreamer_dep = dependency('gstreamer-app-1.0', required: false)
if not gstreamer_dep.found()
  subdir_done()
endif

gstreamer_registry = meson.current_build_dir() / 'registry.bin'

# GStreamer keeps its registry and its types to the end. The tests check what is freed themselves.
gstreamer_env = test_env
gstreamer_env.set('LSAN_OPTIONS', 'detect_leaks=0')
gstreamer_env.set('GST_REGISTRY', gstreamer_registry)

foreach name, suites : {'players': [], 'threads': ['random', 'threads']}
  test('gstreamer-' + name,
    executable('test-' + name, 'test-' + name + '.c', 'player.c', walk_sources,
      c_args: '-DGCOBJ_COMPILATION',
      include_directories: '..',
      dependencies: [gcobj_dep, test_support_dep, gstreamer_dep],
    ),
    env: gstreamer_env,
    protocol: 'tap',
    suite: ['gstreamer', suites],
    timeout: 120,
  )
endforeach
