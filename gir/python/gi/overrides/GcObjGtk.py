"""What Python adds to the GcObjGtk namespace."""
from __future__ import annotations

from _gcobj import bridge, toolkit
from _gcobj.weak_handlers import enable as enable_weak_handlers
from gi.module import get_introspection_module

GcObjGtk = get_introspection_module("GcObjGtk")
toolkit.load("4.0")

__all__ = ["init"]


def init(*, weak_handlers: bool = False) -> None:
    """Collects this application's cycles from now on, between frames. Implies watch_wrappers().

    With weak_handlers, a signal handler does not keep a closed widget that it holds directly.
    """
    toolkit.check("4.0")
    from _gcobj import gtk

    GcObjGtk.init()
    if bridge.watch_wrappers():
        gtk.account_for_builders()
        if weak_handlers:
            enable_weak_handlers()
