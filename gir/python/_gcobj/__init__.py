"""The implementation of the GcObj and GcObjGtk overrides. Import those from gi.repository."""
