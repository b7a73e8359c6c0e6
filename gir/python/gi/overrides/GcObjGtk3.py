"""What Python adds to the GcObjGtk3 namespace."""
from __future__ import annotations

from _gcobj import bridge, toolkit
from gi.module import get_introspection_module

GcObjGtk3 = get_introspection_module("GcObjGtk3")
toolkit.load("3.0")

__all__ = ["init"]


def init() -> None:
    """Collects this application's cycles from now on, between frames. Implies watch_wrappers()."""
    toolkit.check("3.0")
    GcObjGtk3.init()
    bridge.watch_wrappers()
