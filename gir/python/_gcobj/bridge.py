"""Starts the bridge between the two heaps."""
from __future__ import annotations

import functools
import warnings

import _gcobj_native as native
import gi
from gi.repository import GObject

from . import callbacks, classes, threads, traversal


def start() -> None:
    """Checks PyGObject's private data, and surveys the wrappers of GcObjects from now on."""
    traversal.check()
    threads.start()
    failure = native.start_bridge()
    if failure is not None:
        warnings.warn(f"GcObj cannot account for PyGObject {gi.__version__}: {failure} is not as "
                      "expected. Whatever Python refers to stays alive, so cycles through Python "
                      "will leak.", RuntimeWarning)


@functools.cache
def watch_wrappers() -> bool:
    """Makes every wrapper a candidate. Returns whether the bridge works with this PyGObject."""
    if not native.watch_wrappers():
        return False
    if not hasattr(GObject.Object, "do_dispose"):
        GObject.Object.do_dispose = classes.do_dispose  # something to chain up to
    callbacks.account_for_bindings()
    callbacks.account_for_libraries()
    return True
