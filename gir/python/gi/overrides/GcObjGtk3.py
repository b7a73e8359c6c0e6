"""What Python adds to the GcObjGtk3 namespace."""
from __future__ import annotations

from _gcobj import bridge, toolkit
from _gcobj.weak_handlers import enable as enable_weak_handlers
from gi.module import get_introspection_module

GcObjGtk3 = get_introspection_module("GcObjGtk3")
toolkit.load("3.0")

__all__ = ["init"]


def init(*, weak_handlers: bool = False) -> None:
    """Collects this application's cycles from now on, between frames. Implies watch_wrappers().

    With weak_handlers, a signal handler does not keep a closed widget that it holds directly.
    """
    toolkit.check("3.0")
    from _gcobj import gtk3

    GcObjGtk3.init()
    if bridge.watch_wrappers():
        gtk3.tolerate_last_destroy()
        if weak_handlers:
            enable_weak_handlers()
