gcobj_private_sources += files()
