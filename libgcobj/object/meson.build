gcobj_public_headers += files(
  'gc-define.h',
  'gc-field.h',
  'gc-object.h',
  'gc-visibility.h',
)
gcobj_public_sources += files(
  'gc-field.c',
  'gc-object-class.c',
  'gc-object.c',
  'gc-property.c',
)
gcobj_private_sources += files(
  'lifecycle.c',
  'residence.c',
  'shortcuts.c',
  'slot.c',
  'value-field.c',
)
