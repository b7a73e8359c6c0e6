"""Who releases the callbacks that each library keeps.

A library joins with a file here that is named after its typelib: gtk_4_0.py for Gtk-4.0. Its
OWNERSHIPS maps "Class.method" to an Ownership or a NewReference, and may name methods that only
some versions have. It must not import from gi.repository as it loads, since the program may not use
that library.
"""
from __future__ import annotations

import importlib
import pkgutil
from typing import Mapping

from ..ownership import NewReference, Ownership

_TABLES: dict[str, Mapping[str, Ownership | NewReference]] = {
    module.name: importlib.import_module(f"{__name__}.{module.name}").OWNERSHIPS
    for module in pkgutil.iter_modules(__path__) if not module.name.startswith("_")}


def find_table(namespace: str, version: str) -> Mapping[str, Ownership | NewReference]:
    return _TABLES.get(f"{namespace}_{version}".lower().replace(".", "_"), {})
