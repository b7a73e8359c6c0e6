"""Measures whether the running Python's containers report only references that they own.

One reference too many would make a live object seem dead. CPython's collector is told which are
borrowed, but nobody else is.
"""
from __future__ import annotations

import collections
import enum
import functools
import gc
import sys
import types
import weakref
from typing import Any, Callable, Iterable

import _gcobj_native as native

# On a later version, a kind of object that no sample confirms is not followed.
NEWEST_TESTED = (3, 13)

# From 3.14 a frame's stack borrows from its variables, wherever the compiler sees fit.
_FRAME_OWNERS = (types.GeneratorType, types.CoroutineType, types.AsyncGeneratorType,
                 types.FrameType)

Sample = Callable[[Any], object]


class Trust(enum.IntEnum):
    """As in native/traversal.c."""

    NONE = 0
    DISTINCT = 1
    ALL = 2


class _Target:
    total = 0

    def __call__(self) -> None:
        pass


class _Plain:
    pass


class _Slotted:
    __slots__ = ("value",)


def _with(holder: object, name: str, target: object) -> object:
    setattr(holder, name, target)
    return holder


def _generator(target: Any) -> Any:
    target.total += yield


async def _coroutine(target: Any) -> None:
    target.total += await _pause()


async def _async_generator(target: Any) -> Any:
    target.total += yield


def _suspended(frame_owner: Any) -> object:
    frame_owner.send(None)
    return frame_owner


def _suspended_async_generator(target: Any) -> object:
    hooks = sys.get_asyncgen_hooks()
    sys.set_asyncgen_hooks(None, None)  # an event loop would take it for one of its own
    try:
        generator = _async_generator(target)
        next(generator.asend(None), None)
        return generator
    finally:
        sys.set_asyncgen_hooks(*hooks)


@types.coroutine
def _pause() -> Any:
    yield


def _finished_frame(target: object) -> object:
    return sys._getframe()


SAMPLES: list[Sample] = [
    lambda target: (target, target),
    lambda target: [target, target],
    lambda target: {target: target},
    lambda target: {target},
    lambda target: collections.deque([target]),
    lambda target: collections.defaultdict(target),
    lambda target: collections.OrderedDict([(target, target)]),
    lambda target: functools.partial(target),
    lambda target: types.CellType(target),
    lambda target: types.MethodType(target, target),
    lambda target: target.__sizeof__,
    lambda target: weakref.ref(_Plain, target),
    lambda target: _with(lambda: None, "__doc__", target),
    lambda target: _with(_Plain(), "value", target),
    lambda target: _with(_Slotted(), "value", target),
    lambda target: StopIteration(target),
    lambda target: _suspended(_generator(target)),
    lambda target: _suspended(_coroutine(target)),
    _suspended_async_generator,
    _finished_frame,
]


def measure(samples: Iterable[Sample]) -> dict[type, Trust]:
    """A type whose sample does not report the target at all is left out."""
    found: dict[type, Trust] = {}
    for sample in samples:
        target = _Target()
        before = sys.getrefcount(target)
        holder = sample(target)
        n_owned = sys.getrefcount(target) - before
        n_reported = list(map(id, gc.get_referents(holder))).count(id(target))
        kind = type(holder)
        del holder  # a frame refers to its callers
        if n_reported > 0:
            trust = (Trust.ALL if n_reported <= n_owned
                     else Trust.DISTINCT if n_owned > 0 else Trust.NONE)
            found[kind] = min(trust, found.get(kind, trust))
    return found


def check(samples: Iterable[Sample] = SAMPLES,
          version: tuple[int, int] = sys.version_info[:2]) -> None:
    found = measure(samples)
    if version >= (3, 14):
        for kind in found.keys() & _FRAME_OWNERS:
            found[kind] = min(found[kind], Trust.DISTINCT)
    native.set_trust(Trust.ALL if version <= NEWEST_TESTED else Trust.NONE, found)
