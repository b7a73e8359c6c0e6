"""GcObj.Map and GcObj.WeakMap as mutable mappings."""
from __future__ import annotations

from collections.abc import Callable, Iterator, MutableMapping
from typing import Any

import _gcobj_native as native
from gi.module import get_introspection_module
from gi.repository import GObject

from .checks import check_instance, is_instance, object_type
from .generic import Subscriptable

_Map = get_introspection_module("GcObj").Map
_WeakMap = get_introspection_module("GcObj").WeakMap
_MapIter = get_introspection_module("GcObj").MapIter
_MISSING = object()


def _init_keeping_map(position: Any, mapping: Any, init: Any = _MapIter.init) -> None:
    """C leaves it to the caller to keep the map alive."""
    init(position, mapping)
    position._map = mapping


# PyGObject cannot override a struct that has no GType.
_MapIter.init = _init_keeping_map


class _MappingMethods(Subscriptable):
    """A GObject class cannot derive from MutableMapping, whose metaclass is another.

    Equality stays identity, so that a map can be a key.
    """

    keys = MutableMapping.keys
    items = MutableMapping.items
    values = MutableMapping.values
    popitem = MutableMapping.popitem
    setdefault = MutableMapping.setdefault

    _lookup: Callable[..., Any]  # the value of a key, or None
    _check_entry: Callable[..., None]
    _store: Callable[..., Any]
    remove: Callable[..., bool]

    def __getitem__(self, key: object) -> Any:
        if (value := self._lookup(key)) is None:
            raise KeyError(key)
        return value

    def __setitem__(self, key: object, value: object) -> None:
        self.insert(key, value)

    def __delitem__(self, key: object) -> None:
        if not self.remove(key):
            raise KeyError(key)

    def __contains__(self, key: object) -> bool:
        return self._lookup(key) is not None

    def __reversed__(self) -> Iterator[Any]:
        return reversed(list(self.keys()))  # type: ignore[misc]

    def insert(self, key: object, value: object) -> bool:
        self._check_entry(key, value)
        return self._keep_and_store(key, value)

    def _keep_and_store(self, key: object, value: object) -> bool:
        native.keep_wrapper(key)
        native.keep_wrapper(value)
        return bool(self._store(key, value))

    def get(self, key: object, default: Any = None) -> Any:
        value = self._lookup(key)
        return default if value is None else value

    def pop(self, key: object, default: Any = _MISSING) -> Any:
        value = self[key] if default is _MISSING else self.get(key, default)
        self.remove(key)
        return value

    def update(self, other: Any = (), /, **more: Any) -> None:
        """Checks every entry before it stores any."""
        entries = dict(other, **more)
        for key, value in entries.items():
            self._check_entry(key, value)
        for key, value in entries.items():
            self._keep_and_store(key, value)


class MapMethods(_MappingMethods):
    def __init__(self, key_type: Any = str, value_type: Any = GObject.Object) -> None:
        if key_type not in (str, GObject.TYPE_STRING):
            key_type = object_type(key_type, "key_type")
        _Map.__init__(self, key_type=key_type, value_type=object_type(value_type, "value_type"))

    @classmethod
    def new(cls, key_type: Any, value_type: Any) -> Any:
        return cls(key_type, value_type)

    def _has_string_keys(self) -> bool:
        return bool(_Map.get_key_type(self) == GObject.TYPE_STRING)

    def _can_hold(self, key: object) -> bool:
        if not self._has_string_keys():
            return is_instance(key, _Map.get_key_type(self))
        # C would stop at a NUL, and UTF-8 has no surrogates.
        return (isinstance(key, str) and "\0" not in key
                and key.encode(errors="replace").decode() == key)

    def _check_entry(self, key: object, value: object) -> None:
        if not self._has_string_keys():
            check_instance(key, _Map.get_key_type(self), "a key")
        elif not isinstance(key, str):
            raise TypeError(f"a key must be a str, not {key!r}")
        elif not self._can_hold(key):
            raise ValueError(f"the key {key!r} is not a valid C string")
        check_instance(value, _Map.get_value_type(self), "a value")

    def _lookup(self, key: object) -> Any:
        if not self._can_hold(key):
            return None
        return (_Map.lookup if isinstance(key, str) else _Map.lookup_object)(self, key)

    def _store(self, key: object, value: object) -> Any:
        return (_Map.insert if isinstance(key, str) else _Map.insert_object)(self, key, value)

    def remove(self, key: object) -> bool:
        remove = _Map.remove if isinstance(key, str) else _Map.remove_object
        return self._can_hold(key) and bool(remove(self, key))

    lookup = lookup_object = _lookup
    insert_object = _MappingMethods.insert
    remove_object = remove

    def clear(self) -> None:
        _Map.remove_all(self)

    def __len__(self) -> int:
        return int(_Map.get_size(self))

    def __iter__(self) -> Iterator[Any]:
        position = _MapIter()
        position.init(self)
        return self._keys_from(position)

    def _keys_from(self, position: Any) -> Iterator[Any]:
        advance = position.next if self._has_string_keys() else position.next_object
        while position.is_valid():
            more, key, _ = advance()
            if not more:
                return
            yield key
        raise RuntimeError("the map changed size during iteration")


class WeakMapMethods(_MappingMethods):
    def _check_entry(self, key: object, value: object) -> None:
        check_instance(key, GObject.TYPE_OBJECT, "a key")
        check_instance(value, GObject.TYPE_OBJECT, "a value")

    def _lookup(self, key: object) -> Any:
        return _WeakMap.dup_value(self, key) if is_instance(key, GObject.TYPE_OBJECT) else None

    def _store(self, key: object, value: object) -> Any:
        return _WeakMap.insert(self, key, value)

    def remove(self, key: object) -> bool:
        return is_instance(key, GObject.TYPE_OBJECT) and bool(_WeakMap.remove(self, key))

    def dup_keys(self) -> list[Any]:
        return native.weak_map_dup_keys(self)

    def clear(self) -> None:
        _WeakMap.remove_all(self)

    def __len__(self) -> int:
        return int(_WeakMap.get_size(self))

    def __iter__(self) -> Iterator[Any]:
        return self._keys_from(self.dup_keys())

    def _keys_from(self, keys: list[Any]) -> Iterator[Any]:
        # The snapshot keeps its keys alive, so only the program can change the size.
        for key in keys:
            yield key
            if len(self) != len(keys):
                raise RuntimeError("the map changed size during iteration")


MutableMapping.register(_MappingMethods)
