gcobj_public_headers += files(
  'gc-array.h',
  'gc-map.h',
  'gc-weak-map.h',
  'gc-weak-ref.h',
)
gcobj_public_sources += files(
  'gc-array-search.c',
  'gc-array.c',
  'gc-map-iter.c',
  'gc-map.c',
  'gc-weak-map.c',
  'gc-weak-ref.c',
)
gcobj_private_sources += files(
  'collection.c',
  'table.c',
)
