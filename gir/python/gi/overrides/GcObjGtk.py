"""What Python adds to the GcObjGtk namespace."""
