"""Makes edges of the callbacks that a GObject owns and that are not signal handlers.

Introspection says which methods keep a callback, but not who releases it. A method is taken over
only where an Ownership says so. Any other callback stays a root.
"""
from __future__ import annotations

import functools
from typing import Any, Callable, Mapping, NamedTuple

import _gcobj_native as native
from gi.module import get_introspection_module
from gi.repository import GObject

_SCOPE_NOTIFIED = 3


class Call(NamedTuple):
    """A call that has passed a callback: the arguments before it by name, and the result."""

    receiver: Any
    arguments: Mapping[str, Any]
    result: Any


def receiver(call: Call) -> Any:
    return call.receiver


def result(call: Call) -> Any:
    return call.result


def returning(value: object) -> Callable[..., object]:
    return lambda *args: value


class Ownership(NamedTuple):
    """The callback can run only while the object that owner() returns lives, and goes with it.

    Once the callback has been cut from a dead owner, stand_in answers any call that still comes.
    """

    owner: Callable[[Call], Any] = receiver
    stand_in: Callable[..., object] = returning(0)


def notified_position(method: Any) -> int | None:
    """The index of the first argument that is a callback with a destroy notify."""
    scopes = [argument.get_scope() for argument in method.get_arguments()]
    return scopes.index(_SCOPE_NOTIFIED) if _SCOPE_NOTIFIED in scopes else None


def _array_length_index(argument: Any) -> Any:
    """Python leaves out the argument that holds an array's length."""
    if hasattr(argument, "get_type_info"):
        return argument.get_type_info().get_array_length_index()
    return argument.get_type().get_array_length()  # PyGObject before 3.52


def _take_over(cls: Any, method: Any, position: int, ownership: Ownership) -> None:
    names = [argument.get_name() for argument in method.get_arguments()]
    callback_name, data_name = names[position:position + 2]
    lengths = {_array_length_index(argument) for argument in method.get_arguments()}
    leading = [name for index, name in enumerate(names[:position]) if index not in lengths]
    name = method.get_name()
    if method.is_constructor():
        # Only as an attribute does PyGObject bind it, and check the class that it is called on.
        setattr(cls, f"_introspected_{name}", vars(cls)[name])

    def call(self: Any, *args: Any, **kwargs: Any) -> Any:
        invoke = (getattr(self, f"_introspected_{name}") if method.is_constructor()
                  else functools.partial(method, self))
        function = args[len(leading)] if len(args) > len(leading) else kwargs.get(callback_name)
        user_data = args[len(leading) + 1:]
        is_doubled = (len(args) > len(leading) and callback_name in kwargs
                      or bool(user_data) and data_name in kwargs)
        if not callable(function) or is_doubled:
            return invoke(*args, **kwargs)

        if data_name in kwargs:
            user_data = (kwargs.pop(data_name),)
        callback = native.Callback(name, function, user_data, ownership.stand_in)
        args = args[:len(leading)]
        returned = invoke(*args, **{**kwargs, callback_name: callback})
        owner = ownership.owner(Call(self, {**kwargs, **dict(zip(leading, args))}, returned))
        if owner is not None:
            callback.give_to(owner)
        return returned

    call.__name__ = name
    call.__qualname__ = f"{cls.__name__}.{name}"
    call.__doc__ = method.__doc__
    setattr(cls, name, classmethod(call) if method.is_constructor() else call)


def account_for(namespace: str, ownerships: Mapping[str, Ownership]) -> None:
    """Takes over the methods, named Class.method, that the running library has."""
    module = get_introspection_module(namespace)
    for path, ownership in ownerships.items():
        class_name, name = path.split(".")
        cls = getattr(module, class_name, None)
        while cls is not None and not cls.__module__.startswith("gi.repository."):
            cls = cls.__bases__[0]  # the introspected class, which an override chains up to
        method = vars(cls).get(name) if cls is not None else None
        method = getattr(method, "__func__", method)  # a constructor may be a classmethod
        position = notified_position(method) if hasattr(method, "get_arguments") else None
        if position is not None:
            _take_over(cls, method, position, ownership)


def account_for_bindings() -> None:
    """Gives each transform of a binding to the end whose changes call it."""
    original = GObject.Object.bind_property

    @functools.wraps(original)
    def bind_property(source: Any, *args: Any) -> Any:
        # source_property, target, target_property, flags, transform_to, transform_from, user_data
        leading, transforms, rest = args[:4], args[4:6], args[6:]
        if len(rest) > 1 or not any(transforms):
            return original(source, *args)

        data = rest[0] if rest else None
        user_data = () if data is None else data if isinstance(data, tuple) else (data,)
        callbacks = [native.Callback("transform", transform, user_data, returning(None))
                     if callable(transform) else transform for transform in transforms]
        binding = original(source, *leading, *callbacks)
        for callback, owner in zip(callbacks, (source, leading[1])):
            if isinstance(callback, native.Callback):
                callback.give_to(owner)
        return binding

    GObject.Object.bind_property = bind_property
