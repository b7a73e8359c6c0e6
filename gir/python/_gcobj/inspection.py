"""Why is this still alive?"""
from __future__ import annotations

import gc
import os
import sys
import warnings
import weakref
from typing import Any, Callable

import _gcobj_native as native
import gi
from gi.module import get_introspection_module
from gi.repository import GObject

_GcObj = get_introspection_module("GcObj")
_GcObj.RetainingPath.__str__ = lambda self: self.to_string()

# inspect.CO_OPTIMIZED, without the time that importing inspect takes.
_IS_FUNCTION = 1


def _get_heap() -> Any:
    if not native.is_heap_thread():
        raise RuntimeError("the heap can only be inspected on its own thread")
    return _GcObj.Heap.get_default()


def find_retaining_path(target: object) -> Any:
    """Returns the shortest chain from a root to a GObject or a Python object, or None.

    Local variables that name the object are taken for the caller's, and are never the answer; nor
    are the caller's globals, in code at the top of a module. Given a weak reference, it asks
    about the referent, and then every reference counts. For a GObject that should be one from
    weak_ref(): a weakref.ref follows only the wrapper, which may go first.
    """
    _get_heap()
    if isinstance(target, (weakref.ref, gi._gi.GObjectWeakRef)):
        return native.find_path_of_referent(target)

    caller = sys._getframe(1)
    own_globals = None if caller.f_code.co_flags & _IS_FUNCTION else caller.f_globals
    del caller
    return native.find_path_of_object(target, own_globals)


def take_census() -> dict[str, tuple[int, int]]:
    """Maps the name of each type to its live instances and their bytes, the most bytes first."""
    return dict(_get_heap().take_census().unpack())


def write_snapshot(path: str | os.PathLike[str], *, strings: bool = False) -> None:
    """Writes a .heapsnapshot file for Chrome DevTools, or raises GLib.Error."""
    flags = _GcObj.SnapshotFlags
    _get_heap().write_snapshot(os.fspath(path), flags.STRINGS if strings else flags.DEFAULT)


def _watch(target: object) -> Callable[[], str | None]:
    """Returns a function that tells what keeps the target, or None once it is gone."""
    if isinstance(target, GObject.Object):
        check = native.new_check(target)
        return lambda: native.explain_check(check)

    ref = weakref.ref(target)

    def explain() -> str | None:
        if ref() is None:
            return None
        return str(native.find_path_of_referent(ref) or "it is held only by uncollected garbage")

    return explain


class assert_collected:
    """Checks that an object is freed once the block has dropped it.

        with GcObj.assert_collected(row):
            box.remove(row)
            del row

    If it is not, the AssertionError gives its retaining path.
    """

    _is_waiting = False

    def __init__(self, target: object) -> None:
        self._name = type(target).__qualname__
        self._explain = _watch(target)
        self._is_waiting = True

    def __del__(self) -> None:
        if self._is_waiting:
            warnings.warn(f"assert_collected() has not checked the {self._name}: "
                          "use it in a `with` statement", RuntimeWarning, stacklevel=2)

    def __enter__(self) -> None:
        self._is_waiting = False

    def __exit__(self, error_type: object, error: object, traceback: object) -> None:
        if error_type is not None:
            return

        heap = _get_heap()
        # Cycles in which no watched wrapper takes part are left to Python's collector.
        heap.collect(_GcObj.CollectKind.FULL)
        if gc.collect() > 0:
            heap.collect(_GcObj.CollectKind.FULL)

        explanation = self._explain()
        if explanation is not None:
            raise AssertionError(f"the {self._name} should be collected:\n{explanation}")
