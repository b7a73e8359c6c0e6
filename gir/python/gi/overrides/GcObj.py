"""What Python adds to the GcObj namespace."""
from __future__ import annotations

from typing import Any

import _gcobj_native as native
from _gcobj.properties import Property, install_slots
from gi.module import get_introspection_module
from gi.overrides import override

GcObj = get_introspection_module("GcObj")

__all__ = ["Object", "Property", "collect"]


@override
class Object(GcObj.Object):  # type: ignore[name-defined, misc]
    def do_dispose(self) -> None:
        """Runs once, with attributes and managed properties intact. Chaining up is optional."""


def _prepare_class(cls: Any) -> bool:
    if "do_trace" in vars(cls):
        raise TypeError(f"{cls.__name__} cannot override do_trace: no Python code may run in a "
                        "pause, and its attributes are traced already")
    install_slots(cls)
    return cls.do_dispose is not Object.do_dispose


def collect() -> None:
    """Frees whatever is dead in both heaps, now."""
    GcObj.Heap.get_default().collect(GcObj.CollectKind.FULL)


native.set_class_hook(_prepare_class)
