"""The words in which the tables of owners/ say who releases a callback."""
from __future__ import annotations

import importlib
from typing import Any, Callable, Mapping, NamedTuple


class Call(NamedTuple):
    """A call that has passed a callback. The receiver of a constructor is the class."""

    receiver: Any
    arguments: Mapping[str, Any]
    result: Any


def receiver(call: Call) -> Any:
    return call.receiver


def result(call: Call) -> Any:
    return call.result


def argument(name: str) -> Callable[[Call], Any]:
    return lambda call: call.arguments[name]


def returning(value: object) -> Callable[..., object]:
    return lambda *args: value


def making(namespace: str, class_name: str) -> Callable[..., object]:
    """A stand-in that returns a new instance, of a namespace that its caller has loaded."""
    return lambda *args: getattr(importlib.import_module(f"gi.repository.{namespace}"),
                                 class_name)()


class Ownership(NamedTuple):
    """The callback can run only while the object that owner() returns lives, and goes with it.

    If owner() returns None, the callback stays a root. Once the callback has been cut from a dead
    owner, stand_in answers any call that still comes, and gets no user data.
    """

    owner: Callable[[Call], Any] = receiver
    stand_in: Callable[..., object] = returning(0)


class NewReference:
    """For a constructor that returns a new reference, but is annotated (transfer none).

    PyGObject then adds its own, and nobody would ever drop the first.
    """
