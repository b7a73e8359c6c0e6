"""Matches the namespace that a program asks for with its version of GTK.

The typelibs do not depend on GTK's, or PyGObject would refuse the wrong one before this could say
which is right.
"""
from __future__ import annotations

import importlib

import gi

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


def check(version: str) -> None:
    chosen = _chosen_version()
    if chosen != version:
        advice = f" Call {NAMESPACES[chosen]}.init() instead." if chosen in NAMESPACES else ""
        raise RuntimeError(f"{NAMESPACES[version]}.init() is for GTK {version}, but this program "
                           f"uses GTK {chosen}.{advice}")
