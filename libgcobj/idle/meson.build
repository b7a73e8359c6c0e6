gcobj_private_sources += files(
  'memory-monitor.c',
  'policy.c',
  'scheduler.c',
  'source.c',
  'speeds.c',
  'wakeup.c',
)
