"""What Python adds to the GcObj namespace."""
from __future__ import annotations

from typing import Any, NoReturn

import _gcobj_native as native
from _gcobj import bridge, classes, threads
from _gcobj.generic import Subscriptable
from _gcobj.inspection import assert_collected, find_retaining_path, take_census, write_snapshot
from _gcobj.mappings import MapMethods, WeakMapMethods
from _gcobj.properties import Property
from _gcobj.sequence import ArrayMethods
from _gcobj.weak_handlers import connect_weak
from gi.module import get_introspection_module
from gi.overrides import override

GcObj = get_introspection_module("GcObj")

__all__ = ["Array", "Heap", "Map", "Property", "WeakMap", "WeakRef", "collect", "watch_wrappers"]
__all__ += ["Group", "connect_weak"]
__all__ += ["assert_collected", "find_retaining_path", "take_census", "write_snapshot"]
__all__ += ["register_tracer"]


@override
class Array(ArrayMethods, GcObj.Array):  # type: ignore[name-defined, misc]
    """A managed list: a Gio.ListModel, and a mutable sequence."""


@override
class Map(MapMethods, GcObj.Map):  # type: ignore[name-defined, misc]
    """A managed mutable mapping from strings or objects to objects, in insertion order."""


@override
class WeakMap(WeakMapMethods, GcObj.WeakMap):  # type: ignore[name-defined, misc]
    """A mutable mapping whose entries live as long as their keys."""


@override
class WeakRef(Subscriptable, GcObj.WeakRef):  # type: ignore[name-defined, misc]
    def __init__(self, target: Any = None) -> None:
        super().__init__(target=target)
        native.keep_wrapper(target)

    @classmethod
    def new(cls, target: Any) -> Any:
        return cls(target)

    def get(self) -> Any:
        return native.weak_ref_get(self)


@override
class Group(GcObj.Group):  # type: ignore[name-defined, misc]
    def add(self, object: Any) -> None:
        super().add(object)
        native.keep_wrapper(object)


class _Inhibition:
    _is_used = False

    def __enter__(self) -> None:
        if self._is_used:
            raise RuntimeError("each `with` needs a call of inhibit() of its own")
        self._is_used = True

    def __exit__(self, *error: object) -> None:
        GcObj.Heap.get_default().uninhibit()


@override
class Heap(GcObj.Heap):  # type: ignore[name-defined, misc]
    def __init__(self) -> None:
        raise TypeError("a process has one heap: use GcObj.Heap.get_default()")

    def collect(self, kind: Any) -> None:
        threads.check_heap_thread("collect")
        with threads.holding_others_back():
            super().collect(kind)

    def count_instances(self, type: Any) -> Any:
        threads.check_heap_thread("count instances")
        return super().count_instances(type)

    def notify_idle(self, deadline: int) -> Any:
        threads.check_heap_thread("give the collector time")
        return super().notify_idle(deadline)

    def enter(self) -> None:
        super().enter()
        threads.entries.depth += 1

    def leave(self) -> None:
        threads.entries.depth = max(0, threads.entries.depth - 1)
        super().leave()

    def inhibit(self) -> _Inhibition:
        """Takes effect at once. If the result is used in `with`, the block's end uninhibits."""
        super().inhibit()
        return _Inhibition()


def collect() -> None:
    """Frees whatever is dead in both heaps, now."""
    GcObj.Heap.get_default().collect(GcObj.CollectKind.FULL)


def register_tracer(*args: Any) -> NoReturn:
    raise TypeError("a tracer cannot be written in Python: other threads and Python's collector "
                    "would change the graph inside a pause")


def watch_wrappers() -> None:
    """Makes every PyGObject wrapper a candidate for collection, those that exist included."""
    bridge.watch_wrappers()


classes.enable_subclassing(GcObj.Object)
bridge.start()
