"""Makes edges of the handlers that GTK 4's templates and builders connect."""
from __future__ import annotations

import functools
from typing import Any, Iterator

import _gcobj_native as native
from gi._gi import hook_up_vfunc_implementation
from gi.repository import GObject, Gtk


def _to_closure(builder: Any, handler: Any) -> Any:
    if isinstance(handler, functools.partial) and hasattr(handler, "__gtk_template__"):
        # PyGObject's way to pass the arguments of its own closure constructor.
        return native.new_builder_closure(builder, handler.func, handler.args,
                                          handler.keywords.get("swap_data"))
    if callable(handler) and not isinstance(handler, GObject.Closure):
        return native.new_builder_closure(builder, handler, (), None)
    return handler


def _follow_scope(cls: Any) -> bool:
    """Makes the closures of a Python GtkBuilderScope traceable, if it creates any."""
    original = vars(cls).get("do_create_closure")
    if original is None:
        return False

    @functools.wraps(original)
    def do_create_closure(self: Any, builder: Any, *args: Any) -> Any:
        return _to_closure(builder, original(self, builder, *args))

    cls.do_create_closure = do_create_closure
    return True


def _python_scopes(cls: Any) -> Iterator[Any]:
    for subclass in cls.__subclasses__():
        yield subclass
        yield from _python_scopes(subclass)


@functools.cache
def account_for_builders() -> None:
    vfunc = next(vfunc for vfunc in Gtk.BuilderScope.__info__.get_vfuncs()
                 if vfunc.get_name() == "create_closure")
    for cls in set(_python_scopes(Gtk.BuilderScope)):
        if not cls.__module__.startswith("gi.repository.") and _follow_scope(cls):
            hook_up_vfunc_implementation(vfunc, cls.__gtype__, cls.do_create_closure)

    # Each template defines a scope class of its own. PyGObject hooks these up after this call.
    def init_subclass(cls: Any, **kwargs: Any) -> None:
        super(Gtk.BuilderScope, cls).__init_subclass__(**kwargs)
        _follow_scope(cls)

    Gtk.BuilderScope.__init_subclass__ = classmethod(init_subclass)
