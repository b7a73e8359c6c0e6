"""What Python adds to the GcObjGtk namespace."""
from __future__ import annotations

from _gcobj import toolkit

toolkit.load("4.0")

__all__ = ["init"]


def init(*, weak_handlers: bool = False) -> None:
    """Collects this application's cycles from now on, between frames. Implies watch_wrappers().

    With weak_handlers, a signal handler does not keep a closed widget that it holds directly.
    """
    toolkit.init("4.0", weak_handlers)
