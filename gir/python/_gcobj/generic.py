"""Lets the annotations that the type stubs allow, such as GcObj.Array[Node], be evaluated."""
from __future__ import annotations

import types
from typing import Any


class Subscriptable:
    def __class_getitem__(cls, parameters: Any) -> types.GenericAlias:
        return types.GenericAlias(cls, parameters)
