gcobj_private_sources += files(
  'debt.c',
  'memory-monitor.c',
  'policy.c',
  'scheduler.c',
  'source.c',
  'speeds.c',
  'wakeup.c',
)
