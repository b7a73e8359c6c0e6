"""Signal handlers that end with their receivers."""
from __future__ import annotations

import functools
import gc
import types
import weakref
from collections.abc import Callable
from typing import Any

import _gcobj_native as native
from gi.repository import GObject


@functools.cache
def enable() -> None:
    """From now on a handler does not keep a closed widget. The bridge must be watching wrappers."""
    from gi.repository import Gtk

    # The extension finds these by name.
    for name in "Window", "Menu":
        getattr(Gtk, name, None)
    native.enable_weak_handlers()
    native.note_handlers(gc.get_objects())


def _relay(receiver: weakref.ref[Any], function: Callable[..., Any]) -> Callable[..., Any]:
    def call_weak_handler(*args: Any) -> Any:
        target = receiver()
        return None if target is None else function(target, *args)

    return call_weak_handler


def _unbind(method: Any) -> Callable[..., Any]:
    if isinstance(method, types.MethodType):
        return method.__func__
    name = method.__name__
    return lambda receiver, *args: getattr(receiver, name)(*args)


def connect_weak(instance: Any, signal: str, method: Callable[..., Any], *data: Any) -> int:
    """Connects a bound method without keeping its receiver, whose end disconnects it.

    Returns the handler's id.
    """
    if not isinstance(instance, GObject.Object):
        raise TypeError(f"connect_weak() needs a GObject to connect to, not {instance!r}")
    receiver = native.self_of(method)
    if receiver is None:
        raise TypeError(f"connect_weak() needs a bound method, and {method!r} has no receiver")
    try:
        relay = _relay(weakref.ref(receiver), _unbind(method))
    except TypeError:
        raise TypeError(f"connect_weak() cannot refer to a {type(receiver).__name__} weakly: "
                        "its class needs __weakref__ among its __slots__") from None

    handler_id: int = GObject.Object.connect(instance, signal, relay, *data)
    native.keep_wrapper(receiver)
    ending = weakref.finalize(receiver, native.disconnect_by_handle, native.handle_of(instance),
                              handler_id)
    ending.atexit = weakref.finalize(relay, ending.detach).atexit = False

    # The user data may lead back to the receiver.
    if data and isinstance(receiver, GObject.Object):
        native.give_handler_to(instance, relay, receiver)
    return handler_id
