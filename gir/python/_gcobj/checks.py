"""Turns into exceptions what the collections would answer with a critical in C."""
from __future__ import annotations

from typing import Any

from gi.repository import GObject


def is_instance(value: object, gtype: Any) -> bool:
    if not isinstance(value, GObject.Object):
        return False
    try:
        return bool(value.__grefcount__ and value.__gtype__.is_a(gtype))
    except TypeError:  # its __init__ has not chained up yet
        return False


def check_instance(value: object, gtype: Any, role: str) -> None:
    if not is_instance(value, gtype):
        raise TypeError(f"{role} must be a {gtype.name}, not {value!r}")


def object_type(python_type: Any, role: str) -> Any:
    try:
        gtype = GObject.GType(python_type)
    except TypeError:
        raise TypeError(f"{role} must be a GObject type, not {python_type!r}") from None
    if not gtype.is_a(GObject.TYPE_OBJECT):
        raise TypeError(f"{role} must be a GObject type, not {gtype.name}")
    return gtype
