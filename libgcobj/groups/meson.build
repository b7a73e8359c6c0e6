gcobj_public_headers += files(
  'gc-edge.h',
  'gc-group.h',
  'gc-tracer.h',
)
gcobj_public_sources += files(
  'gc-edge.c',
  'gc-group.c',
  'gc-tracer.c',
)
gcobj_private_sources += files(
  'boxed.c',
  'bridge-list.c',
  'components.c',
  'confirmation.c',
  'dead-nodes.c',
  'deferred.c',
  'edge.c',
  'ephemeron.c',
  'graph.c',
  'hooks.c',
  'node.c',
  'record.c',
  'registry.c',
  'release-queue.c',
  'release.c',
  'survey.c',
)
