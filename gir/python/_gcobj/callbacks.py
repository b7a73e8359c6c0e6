"""Makes edges of the callbacks that a GObject owns and that are not signal handlers.

Introspection says which methods keep a callback, but not who releases it. A method is taken over
only where a table in owners/ says so. Any other callback stays a root.

A replaced method judges no argument. It exchanges each callback and each item of user data where it
stands, so the original gets a call of the same shape, and accepts or refuses it as ever.
"""
from __future__ import annotations

import functools
import sys
from typing import Any, Callable, Iterable

import _gcobj_native as native
import gi
from gi.repository import GObject
from gi.types import GObjectMeta

from . import owners
from .ownership import Call, Ownership, returning

_SCOPE_NOTIFIED = 3

Finish = Callable[[Any], Any]
Steps = tuple[Callable[[], Any], Finish]


class _Arguments:
    """The arguments of a call after its receiver, by name, however they were passed."""

    def __init__(self, names: list[str], args: Iterable[Any], kwargs: dict[str, Any]) -> None:
        self._names, self._args, self._kwargs = names, list(args), dict(kwargs)
        self.by_name = {**kwargs, **dict(zip(names, self._args))}

    def put(self, name: str, value: object) -> None:
        position = self._names.index(name)
        if position < len(self._args):
            self._args[position] = value
        else:
            self._kwargs[name] = value

    def take_user_data(self, name: str | None) -> tuple[Any, ...]:
        """Leaves placeholders. As the last argument, user data may be any number of items."""
        if name is None or name not in self.by_name:
            return ()
        position = self._names.index(name)
        end = len(self._args) if name == self._names[-1] else position + 1
        items = tuple(self._args[position:end])
        self._args[position:end] = [native.PLACEHOLDER] * len(items)
        self.put(name, native.PLACEHOLDER)
        return items or (self.by_name[name],)

    def passed_to(self, function: Any, *leading: Any) -> Callable[[], Any]:
        return functools.partial(function, *leading, *self._args, **self._kwargs)


def _type_of(argument: Any) -> Any:
    return argument.get_type_info() if hasattr(argument, "get_type_info") else argument.get_type()


def _is_closure(argument: Any) -> bool:
    interface = _type_of(argument).get_interface()
    return interface is not None and interface.get_name() == "Closure"


def _is_function(argument: Any) -> bool:
    return isinstance(_type_of(argument).get_interface(), gi._gi.CallbackInfo)


def kept_callbacks(method: Any) -> list[str]:
    """Names the arguments that are closures, or else the first function with a destroy notify."""
    arguments = method.get_arguments()
    return ([each.get_name() for each in arguments if _is_closure(each)]
            or [each.get_name() for each in arguments if each.get_scope() == _SCOPE_NOTIFIED][:1])


def _python_parameters(method: Any) -> list[str]:
    """Python leaves out results, the lengths of arrays, and destroy notifies."""
    arguments = method.get_arguments()
    hidden = set()
    for index, argument in enumerate(arguments):
        info = _type_of(argument)
        hidden.add(info.get_array_length_index() if hasattr(info, "get_array_length_index")
                   else info.get_array_length())
        if (argument.get_direction() == gi._gi.Direction.OUT
                or _is_function(argument) and info.get_interface().get_name() == "DestroyNotify"):
            hidden.add(index)
    return [each.get_name() for index, each in enumerate(arguments) if index not in hidden]


def _find_introspected(cls: Any, name: str) -> Any:
    """The method of the class itself, unless it has been replaced."""
    entry = vars(cls).get(name)
    method = getattr(entry, "__func__", entry)  # a constructor may be a classmethod
    return method if isinstance(method, gi._gi.FunctionInfo) else None


def _replace(cls: Any, method: Any, prepare: Callable[[Any, _Arguments], Finish]) -> None:
    """prepare() may change the arguments, and returns what is to be done with the result."""
    name, names = method.get_name(), _python_parameters(method)
    is_constructor = method.is_constructor()
    if is_constructor:
        # Only as an attribute does PyGObject bind it, and check the class that it is called on.
        setattr(cls, f"_introspected_{name}", vars(cls)[name])

    def intercept(args: tuple[Any, ...], kwargs: dict[str, Any]) -> Steps | None:
        if not args:
            return None

        receiver, arguments = args[0], _Arguments(names, args[1:], kwargs)
        finish = prepare(receiver, arguments)
        return (arguments.passed_to(getattr(receiver, f"_introspected_{name}"))
                if is_constructor else arguments.passed_to(method, receiver)), finish

    replacement = native.Replacement(method, intercept)
    setattr(cls, name, classmethod(replacement) if is_constructor else replacement)


def _take_over(cls: Any, method: Any, ownership: Ownership) -> None:
    kept = kept_callbacks(method)
    if not kept:
        return

    name, names = method.get_name(), _python_parameters(method)
    has_user_data = not any(map(_is_closure, method.get_arguments()))
    data_name = names[names.index(kept[0]) + 1] if has_user_data else None

    def prepare(receiver: Any, arguments: _Arguments) -> Finish:
        callbacks = []
        for parameter in kept:
            if callable(function := arguments.by_name.get(parameter)):
                user_data = arguments.take_user_data(data_name)
                callbacks.append(native.Callback(name, function, user_data, ownership.stand_in))
                arguments.put(parameter, callbacks[-1])

        def finish(result: Any) -> Any:
            owner = callbacks and ownership.owner(Call(receiver, arguments.by_name, result))
            if isinstance(owner, GObject.Object):
                for callback in callbacks:
                    callback.give_to(owner)
            return result

        return finish

    _replace(cls, method, prepare)


def _drop_lost_reference(result: Any) -> Any:
    if result is not None and result.__grefcount__ == 2:  # the other is the wrapper's
        gi.module.get_introspection_module("GObject").Object.unref(result)
    return result


def _account_for_class(cls: Any) -> None:
    namespace = cls.__info__.get_namespace()
    table = owners.find_table(namespace, gi.Repository.get_default().get_version(namespace))
    prefix = f"{cls.__info__.get_name()}."
    for path, entry in table.items():
        method = path.startswith(prefix) and _find_introspected(cls, path.removeprefix(prefix))
        if method and isinstance(entry, Ownership):
            _take_over(cls, method, entry)
        elif method and method.get_caller_owns() == gi._gi.Transfer.NOTHING:
            _replace(cls, method, lambda receiver, arguments: _drop_lost_reference)


def _account_for_module(module: Any) -> None:
    for member in list(vars(module).values()):
        # An override, which chains up, may have taken the introspected class's place.
        for cls in member.__mro__ if isinstance(member, GObjectMeta) else ():
            if cls.__module__ == module.__name__ and "__info__" in vars(cls):
                _account_for_class(cls)
                break


def _account_after_gst_init() -> None:
    """With gst-python, each Gst.init() puts back the methods that were there at its import."""
    overrides: Any = sys.modules.get("gi.overrides.Gst")
    restore_methods: Any = getattr(overrides, "init_pygst", None)
    if restore_methods is None:
        return

    def init_pygst() -> None:
        restore_methods()
        _account_for_module(gi.module.get_introspection_module("Gst"))

    overrides.init_pygst = init_pygst


def account_for_libraries() -> None:
    """Follows the tables in each class that PyGObject has made, and in each that it makes later."""
    set_up_methods = GObjectMeta._setup_methods

    def _setup_methods(cls: Any) -> None:
        set_up_methods(cls)
        _account_for_class(cls)

    GObjectMeta._setup_methods = _setup_methods
    for module in list(gi.module._introspection_modules.values()):
        _account_for_module(module)
    _account_after_gst_init()


_BINDING_PARAMETERS = ["source_property", "target", "target_property", "flags", "transform_to",
                       "transform_from", "user_data"]


def account_for_bindings() -> None:
    """Gives each transform of a binding to the end whose changes call it."""
    original = GObject.Object.bind_property

    def intercept(args: tuple[Any, ...], kwargs: dict[str, Any]) -> Steps | None:
        if not args or len(args) < 6 and not kwargs:
            return None

        arguments = _Arguments(_BINDING_PARAMETERS, args[1:], kwargs)
        data = arguments.by_name.get("user_data")
        user_data = [] if data is None else list(data) if isinstance(data, tuple) else [data]
        if user_data:
            arguments.put("user_data", (native.PLACEHOLDER,) * len(user_data))

        owned = []
        for name, owner in (("transform_to", args[0]),
                            ("transform_from", arguments.by_name.get("target"))):
            if callable(transform := arguments.by_name.get(name)):
                callback = native.Callback("transform", transform, tuple(user_data),
                                           returning(None))
                arguments.put(name, callback)
                owned.append((callback, owner))

        def finish(binding: Any) -> Any:
            for callback, owner in owned:
                callback.give_to(owner)
            return binding

        return arguments.passed_to(original, args[0]), finish

    GObject.Object.bind_property = native.Replacement(original, intercept)
