"""Makes edges of the handlers that GTK 4's templates and builders connect."""
from __future__ import annotations

import functools
from typing import Any, Iterator

import _gcobj_native as native
from gi._gi import hook_up_vfunc_implementation
from gi.repository import GObject, Gtk
from gi.types import GObjectMeta


def _to_closure(builder: Any, handler: Any) -> Any:
    if isinstance(handler, functools.partial) and hasattr(handler, "__gtk_template__"):
        # PyGObject's way to pass the arguments of its own closure constructor.
        return native.new_builder_closure(builder, handler.func, handler.args,
                                          handler.keywords.get("swap_data"))
    if callable(handler) and not isinstance(handler, GObject.Closure):
        return native.new_builder_closure(builder, handler, (), None)
    return handler


def _follow_scope(cls: Any) -> None:
    """Makes the closures of a Python GtkBuilderScope traceable, if it creates any.

    Only GTK's calls change. The method stays as it is, for a subclass that chains up to it.
    """
    original = vars(cls).get("do_create_closure")
    if not callable(original) or cls.__module__.startswith("gi.repository."):
        return

    def create_closure(self: Any, builder: Any, *args: Any) -> Any:
        return _to_closure(builder, original(self, builder, *args))

    vfunc = next(vfunc for vfunc in Gtk.BuilderScope.__info__.get_vfuncs()
                 if vfunc.get_name() == "create_closure")
    hook_up_vfunc_implementation(vfunc, cls.__gtype__, create_closure)


def _python_scopes(cls: Any) -> Iterator[Any]:
    for subclass in cls.__subclasses__():
        yield subclass
        yield from _python_scopes(subclass)


def _count_lost_references() -> None:
    class Scope(GObject.Object, Gtk.BuilderScope):  # type: ignore[misc]
        __gtype_name__ = "GcObjProbeScope"

        def do_create_closure(self, *args: object) -> object:
            return lambda: None

    builder = Gtk.Builder()
    builder.set_scope(Scope())
    native.count_lost_references(builder)


@functools.cache
def adapt_pygobject() -> None:
    # A subclass writes into its base's table of the interface, so it has to come second.
    for cls in _python_scopes(Gtk.BuilderScope):
        _follow_scope(cls)

    # Each template defines a scope class of its own.
    set_up_vfuncs = GObjectMeta._setup_vfuncs

    def _setup_vfuncs(cls: Any) -> None:
        set_up_vfuncs(cls)
        if issubclass(cls, Gtk.BuilderScope):
            _follow_scope(cls)

    GObjectMeta._setup_vfuncs = _setup_vfuncs
    _count_lost_references()
