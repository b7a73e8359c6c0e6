"""GcObj.Array as a mutable sequence."""
from __future__ import annotations

import functools
import operator
from collections.abc import Callable, Iterable, Iterator, MutableSequence
from typing import Any, SupportsIndex

import _gcobj_native as native
from gi.module import get_introspection_module
from gi.repository import GObject

from .checks import check_instance, is_instance, object_type
from .generic import Subscriptable

_Array = get_introspection_module("GcObj").Array


class ArrayMethods(Subscriptable):
    """Each change is checked first, and is one splice wherever its items are adjacent."""

    def __init__(self, item_type: Any = GObject.Object) -> None:
        _Array.__init__(self, item_type=object_type(item_type, "item_type"))

    @classmethod
    def new(cls, item_type: Any) -> Any:
        return cls(item_type)

    def _position(self, index: SupportsIndex, past_end: int = 0) -> int:
        position, length = operator.index(index), len(self)
        if not -length <= position < length + past_end:
            raise IndexError(f"index {position} is out of range for {length} items")
        return position + length if position < 0 else position

    def _checked(self, items: Iterable[Any]) -> list[Any]:
        checked, item_type = list(items), _Array.get_item_type(self)
        for item in checked:
            check_instance(item, item_type, "an item")
            native.keep_wrapper(item)
        return checked

    def __len__(self) -> int:
        return native.array_length(self)

    def __getitem__(self, index: SupportsIndex | slice) -> Any:
        if isinstance(index, slice):
            return [native.array_get(self, i) for i in range(len(self))[index]]
        return native.array_get(self, self._position(index))

    def __setitem__(self, index: SupportsIndex | slice, value: Any) -> None:
        if not isinstance(index, slice):
            self.replace(index, value)
            return

        items = self._checked(value)
        positions = range(len(self))[index]
        if positions.step == 1:
            _Array.splice(self, positions.start, len(positions), items)
        elif len(items) != len(positions):
            raise ValueError(f"cannot assign {len(items)} items to a slice of {len(positions)}")
        else:
            for position, item in zip(positions, items):
                self.replace(position, item)

    def __delitem__(self, index: SupportsIndex | slice) -> None:
        if not isinstance(index, slice):
            _Array.remove(self, self._position(index))
            return

        positions = range(len(self))[index]
        if positions and abs(positions.step) == 1:
            _Array.splice(self, min(positions[0], positions[-1]), len(positions), [])
        else:
            for position in sorted(positions, reverse=True):
                del self[position]

    def __iter__(self) -> Iterator[Any]:
        position = 0
        while (item := native.array_get(self, position)) is not None:
            yield item
            position += 1

    def __reversed__(self) -> Iterator[Any]:
        for position in reversed(range(len(self))):
            if (item := native.array_get(self, position)) is None:
                return
            yield item

    def __contains__(self, item: object) -> bool:
        return self.find(item)[0]

    def __iadd__(self, items: Iterable[Any]) -> Any:
        self.extend(items)
        return self

    def get(self, position: SupportsIndex) -> Any:
        return self[operator.index(position)]

    def append(self, item: Any) -> None:
        if not native.array_try_append(self, item):
            _Array.append(self, *self._checked([item]))

    def extend(self, items: Iterable[Any]) -> None:
        checked = self._checked(items)
        _Array.splice(self, len(self), 0, checked)

    def insert(self, position: SupportsIndex, item: Any) -> None:
        """Unlike list.insert(), raises IndexError past either end."""
        _Array.insert(self, self._position(position, past_end=1), *self._checked([item]))

    def replace(self, position: SupportsIndex, item: Any) -> None:
        _Array.replace(self, self._position(position), *self._checked([item]))

    def splice(self, position: SupportsIndex, n_removals: int, additions: Iterable[Any]) -> None:
        items = self._checked(additions)
        start = self._position(position, past_end=1)
        if not 0 <= n_removals <= len(self) - start:
            raise IndexError(f"cannot remove {n_removals} items at {start} from {len(self)}")
        _Array.splice(self, start, n_removals, items)

    def remove(self, position_or_item: Any) -> None:
        """Takes a position, as Gio.ListStore does, or an item, as a list does."""
        is_position = isinstance(position_or_item, int)
        del self[position_or_item if is_position else self.index(position_or_item)]

    def pop(self, index: SupportsIndex = -1) -> Any:
        item = self.get(index)
        del self[index]
        return item

    def clear(self) -> None:
        _Array.remove_all(self)

    def reverse(self) -> None:
        self[:] = self[::-1]

    def find(self, item: object) -> tuple[bool, int]:
        if not is_instance(item, _Array.get_item_type(self)):
            return False, 0
        found, position = _Array.find(self, item)
        return found, position if found else 0

    def find_with_equal_func(self, item: Any, equal_func: Callable[..., bool],
                             *user_data: Any) -> tuple[bool, int]:
        return next(((True, position) for position, candidate in enumerate(self)
                     if equal_func(candidate, item, *user_data)), (False, 0))

    def index(self, item: object, start: int = 0, stop: int | None = None) -> int:
        for position in range(len(self))[start:stop]:
            if self[position] == item:
                return position
        raise ValueError(f"{item!r} is not in the array")

    def count(self, item: object) -> int:
        return sum(candidate == item for candidate in self)

    def insert_sorted(self, item: Any, compare_func: Callable[..., int], *user_data: Any) -> int:
        low, high = 0, len(self)
        while low < high:
            middle = (low + high) // 2
            if compare_func(self[middle], item, *user_data) > 0:
                high = middle
            else:
                low = middle + 1
        self.insert(low, item)
        return low

    def sort(self, compare_func: Callable[..., int] | None = None, *user_data: Any,
             key: Callable[[Any], Any] | None = None, reverse: bool = False) -> None:
        """Sorts a copy, so that an exception in a comparison leaves the array as it was."""
        if compare_func is not None:
            if key is not None:
                raise TypeError("sort() takes a compare_func or a key, not both")
            compare = compare_func
            key = functools.cmp_to_key(lambda a, b: compare(a, b, *user_data))

        before = self[:]
        if key is None and any(type(item).__lt__ is GObject.Object.__lt__ for item in before):
            raise TypeError("sort() needs a key or a compare_func: GObjects compare by address")
        items = sorted(before, key=key, reverse=reverse)
        if self[:] != before:
            raise ValueError("the array was changed during the sort")
        self[:] = items


MutableSequence.register(ArrayMethods)
