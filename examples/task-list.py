#!/usr/bin/env python3
"""An ordinary application with two ordinary leaks, for gcobj-leaks to find. It quits by itself."""
from __future__ import annotations

from typing import Any

import gi

gi.require_version("Gtk", "4.0")
from gi.repository import Gio, GLib, Gtk  # noqa: E402


class Summary(Gtk.Box):  # type: ignore[misc]
    def __init__(self, tasks: Any) -> None:
        super().__init__()
        self.label = Gtk.Label()
        self.append(self.label)
        tasks.connect("items-changed", self.on_tasks_changed)

    def on_tasks_changed(self, tasks: Any, *change: int) -> None:
        self.label.set_label(f"{tasks.get_n_items()} tasks")


class Editor(Gtk.Box):  # type: ignore[misc]
    def __init__(self) -> None:
        super().__init__()
        self.entry = Gtk.Entry()
        clear = Gtk.Button(label="Clear")
        clear.connect("clicked", self.on_clear)
        self.append(self.entry)
        self.append(clear)

    def on_clear(self, button: Any) -> None:
        self.entry.set_text("")


class Window(Gtk.ApplicationWindow):  # type: ignore[misc]
    def __init__(self, app: Any) -> None:
        super().__init__(application=app, title="Tasks")
        self.tasks = Gio.ListStore()

    def browse(self) -> None:
        for _ in range(10):
            self.set_child(Summary(self.tasks))
            self.set_child(Editor())
        self.set_child(None)
        self.close()


def activate(app: Any) -> None:
    window = Window(app)
    window.present()
    GLib.idle_add(window.browse)


if __name__ == "__main__":
    application = Gtk.Application(flags=Gio.ApplicationFlags.NON_UNIQUE)
    application.connect("activate", activate)
    application.run()
