"""What Python adds to the GcObjGtk namespace."""
from __future__ import annotations

from _gcobj import bridge, toolkit
from gi.module import get_introspection_module

GcObjGtk = get_introspection_module("GcObjGtk")
toolkit.load("4.0")

__all__ = ["init"]


def init() -> None:
    """Collects this application's cycles from now on, between frames. Implies watch_wrappers()."""
    toolkit.check("4.0")
    from _gcobj import gtk

    GcObjGtk.init()
    if bridge.watch_wrappers():
        gtk.account_for_builders()
