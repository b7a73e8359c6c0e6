"""What GcObjGtk and GcObjGtk3 share.

The typelibs do not depend on GTK's, or PyGObject would refuse the wrong one before this could say
which is right.
"""
from __future__ import annotations

import importlib

import gi
from gi.module import get_introspection_module

from . import bridge
from .weak_handlers import enable as enable_weak_handlers

NAMESPACES = {"3.0": "GcObjGtk3", "4.0": "GcObjGtk"}


def _chosen_version() -> str | None:
    repository = gi.Repository.get_default()
    is_loaded = "Gtk" in repository.get_loaded_namespaces()
    version: str | None = (repository.get_version("Gtk") if is_loaded
                           else gi.get_required_version("Gtk"))
    return version


def load(version: str) -> None:
    """Imports that version of GTK, unless the program has chosen another."""
    if _chosen_version() in (None, version):
        gi.require_version("Gtk", version)
        importlib.import_module("gi.repository.Gtk")


def _check(version: str) -> None:
    chosen = _chosen_version()
    if chosen != version:
        advice = f" Call {NAMESPACES[chosen]}.init() instead." if chosen in NAMESPACES else ""
        raise RuntimeError(f"{NAMESPACES[version]}.init() is for GTK {version}, but this program "
                           f"uses GTK {chosen}.{advice}")


def init(version: str, weak_handlers: bool) -> None:
    _check(version)
    get_introspection_module(NAMESPACES[version]).init()
    if bridge.watch_wrappers():
        # gtk3.py or gtk4.py, which can be imported only with its own GTK.
        importlib.import_module(f".gtk{version[0]}", __package__).adapt_pygobject()
        if weak_handlers:
            enable_weak_handlers()
