#!/usr/bin/env python3
"""A libadwaita application whose preferences leak, and the line that frees them.

It quits by itself. With --without it leaves that line out.
"""
from __future__ import annotations

import sys
from typing import Any

import gi

gi.require_versions({"Gtk": "4.0", "Adw": "1", "GcObj": "1.0", "GcObjGtk": "1.0"})
from gi.repository import Adw, GcObjGtk, Gio, GLib  # noqa: E402

ROUNDS = 5
USES_COLLECTOR = "--without" not in sys.argv
if USES_COLLECTOR:
    GcObjGtk.init()


class Preferences(Adw.Bin):  # type: ignore[misc]
    """Its row has a handler that is one of its methods, so the two hold each other."""

    def __init__(self) -> None:
        super().__init__(child=Adw.ViewStack())
        row = Adw.EntryRow(title="Name")
        row.connect("changed", self.on_changed)
        self.get_child().add(row)

    def on_changed(self, row: Any) -> None:
        print(row.get_text())


class Application(Adw.Application):  # type: ignore[misc]
    def __init__(self) -> None:
        super().__init__(flags=Gio.ApplicationFlags.NON_UNIQUE)
        self.pages: list[Any] = []
        self.patience = 300 if USES_COLLECTOR else 30

    def do_activate(self) -> None:
        self.window = Adw.ApplicationWindow(application=self, default_width=400)
        self.window.present()
        GLib.timeout_add(100, self.take_step)

    def take_step(self) -> bool:
        """Opens one page after another, and then waits for them to go."""
        if len(self.pages) < ROUNDS:
            self.window.set_content(Preferences())
            self.pages.append(self.window.get_content().weak_ref())
            return True

        self.window.set_content(None)
        self.patience -= 1
        if self.count_alive() and self.patience:
            return True
        self.quit()
        return False

    def count_alive(self) -> int:
        return sum(page() is not None for page in self.pages)


if __name__ == "__main__":
    application = Application()
    application.run([])
    print(f"{application.count_alive()} of {ROUNDS} closed pages are still alive")
    sys.exit(USES_COLLECTOR and application.count_alive() > 0)
