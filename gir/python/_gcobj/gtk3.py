"""Spares Python's widget classes the last of GTK 3's destroys.

The collector destroys a dead widget while its attributes are there. GTK destroys it once more at
its last unref, when PyGObject has only a new wrapper to call its methods on.
"""
from __future__ import annotations

import functools
import gc
import inspect
from typing import Any, Callable

from gi._gi import hook_up_vfunc_implementation
from gi.repository import Gtk

_VFUNCS = {f"do_{vfunc.get_name()}": vfunc for cls in (Gtk.Widget, Gtk.Container)
           for vfunc in cls.__info__.get_vfuncs() if vfunc.get_name() in ("destroy", "forall")}


def _has_attributes(widget: Any) -> bool:
    """vars() would give it a dictionary and so a reference, whose end would destroy it again."""
    return any(isinstance(each, dict) and each for each in gc.get_referents(widget))


def _tolerant(method: Callable[..., None]) -> Callable[..., None]:
    @functools.wraps(method)
    def call(self: Any, *args: Any) -> None:
        try:
            method(self, *args)
        except AttributeError:
            if _has_attributes(self) or not self.in_destruction():
                raise

    return call


def _wrap_methods(cls: Any) -> None:
    for name in _VFUNCS:
        if inspect.isfunction(vars(cls).get(name)):
            setattr(cls, name, _tolerant(vars(cls)[name]))


def _wrap_subclasses(base: Any, seen: set[type]) -> None:
    for cls in set(base.__subclasses__()) - seen:
        seen.add(cls)
        _wrap_methods(cls)
        for name, vfunc in _VFUNCS.items():
            is_inherited = cls.__gtype__.is_a(vfunc.get_container().get_g_type())
            if is_inherited and inspect.isfunction(getattr(cls, name)):
                hook_up_vfunc_implementation(vfunc, cls.__gtype__, getattr(cls, name))
        _wrap_subclasses(cls, seen)


@functools.cache
def adapt_pygobject() -> None:
    _wrap_subclasses(Gtk.Widget, set())

    # PyGObject hooks up a new class's methods after this call.
    def init_subclass(cls: Any, **kwargs: Any) -> None:
        super(Gtk.Widget, cls).__init_subclass__(**kwargs)
        _wrap_methods(cls)

    Gtk.Widget.__init_subclass__ = classmethod(init_subclass)
