"""Python subclasses of GcObj.Object."""
from __future__ import annotations

from typing import Any

import _gcobj_native as native

from .properties import install_properties, intercepts_properties


def do_dispose(self: Any) -> None:
    """Runs once, with attributes and managed properties intact. Chaining up is optional."""


def _prepare_class(cls: Any) -> tuple[bool, bool]:
    """Runs as the GType of a subclass is registered.

    Returns whether it overrides do_dispose, and whether it intercepts its properties.
    """
    if "do_trace" in vars(cls):
        raise TypeError(f"{cls.__name__} cannot override do_trace: no Python code may run in a "
                        "pause, and its attributes are traced already")
    install_properties(cls)
    return cls.do_dispose is not do_dispose, intercepts_properties(cls)


def enable_subclassing(base: Any) -> None:
    base.do_dispose = do_dispose
    native.set_class_hook(_prepare_class)
