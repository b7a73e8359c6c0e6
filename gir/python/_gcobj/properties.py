"""Managed properties of Python classes."""
from __future__ import annotations

from typing import Any

import _gcobj_native as native
from gi.repository import GObject

from .generic import Subscriptable

_FLAGS = GObject.ParamFlags


class Property(native.Accessor, GObject.Property, Subscriptable):  # type: ignore[misc]
    """A GObject property whose value is a managed field of a GcObj.Object.

    Objects and strings are stored in the heap. A value of any other type behaves as with
    GObject.Property.
    """

    def __init__(self, type: Any = GObject.Object, default: Any = None, nick: str = "",
                 blurb: str = "", flags: int = _FLAGS.READWRITE, minimum: Any = None,
                 maximum: Any = None) -> None:
        self._defined = False
        super().__init__(type=type, default=default, nick=nick, blurb=blurb, flags=flags,
                         minimum=minimum, maximum=maximum)
        self._defined = True
        self._managed = self.type == GObject.TYPE_STRING or self.type.is_a(GObject.TYPE_OBJECT)
        assignable = bool(flags & _FLAGS.WRITABLE and not flags & _FLAGS.CONSTRUCT_ONLY)
        if self._managed:
            if default is not None and self.type != GObject.TYPE_STRING:
                raise TypeError("a property that holds an object cannot have a default")
            self.flags = int(flags) | int(_FLAGS.EXPLICIT_NOTIFY)
            if self.default is not None and assignable:
                self.flags |= int(_FLAGS.CONSTRUCT)

    def __set_name__(self, owner: Any, name: str) -> None:
        gtype = getattr(owner, "__gtype__", None)
        if gtype is None or not gtype.is_a(GObject.type_from_name("GcObject")):
            raise TypeError(f"{owner.__name__}.{name} is a GcObj.Property, "
                            f"but {owner.__name__} is not a GcObj.Object")

    def getter(self, fget: Any) -> Any:
        if self._defined:
            raise TypeError("a GcObj.Property cannot have a getter: use GObject.Property")
        return super().getter(fget)

    def setter(self, fset: Any) -> Any:
        raise TypeError("a GcObj.Property cannot have a setter: use GObject.Property")

    def _load_attribute(self, instance: Any) -> Any:
        return super()._default_getter(instance)

    def _default_getter(self, instance: Any) -> Any:
        return native.Accessor.__get__(self, instance)

    def _default_setter(self, instance: Any, value: Any) -> None:
        if not self._store(instance, value):
            super()._default_setter(instance, value)


def install_properties(cls: type) -> None:
    """Ties each Property that a newly registered class defines to its GParamSpec and its slot."""
    for member in vars(cls).values():
        if isinstance(member, Property):
            member._install(cls, member.name, member._managed)


def intercepts_properties(cls: Any) -> bool:
    """Whether any code of the program's own stands between GObject and a Property of cls."""
    for name in "do_get_property", "do_set_property":
        if getattr(getattr(cls, name, None), "__module__", None) != GObject.Property.__module__:
            return True
    if cls.set_property != GObject.Object.set_property:
        return True
    return any(type(member) is not Property or getattr(cls, name) is not member
               for base in cls.__mro__ for name, member in vars(base).items()
               if isinstance(member, Property))
