#!/usr/bin/env python3
"""Opens and closes an ordinary GTK page, first on PyGObject alone and then with libgcobj."""
from __future__ import annotations

import gc
import sys
from typing import Any

import gi

gi.require_version("Gtk", "4.0")
gi.require_version("GcObj", "1.0")
gi.require_version("GcObjGtk", "1.0")
from gi.repository import GcObj, GcObjGtk, GLib, Gtk  # noqa: E402

N_PAGES = 20


class Page(Gtk.Box):  # type: ignore[misc]
    """The page owns its button, the button its handler, and the handler the page."""

    def __init__(self, number: int) -> None:
        super().__init__(orientation=Gtk.Orientation.VERTICAL)
        self.label = Gtk.Label(label=f"Page {number}", vexpand=True)
        button = Gtk.Button(label="Go")
        button.connect("clicked", self.on_clicked)
        self.append(self.label)
        self.append(button)

    def on_clicked(self, button: Any) -> None:
        self.label.set_label("Gone")


def run_loop(milliseconds: int) -> None:
    loop = GLib.MainLoop()
    GLib.timeout_add(milliseconds, loop.quit)
    loop.run()


def browse(window: Any) -> list[Any]:
    """Shows pages one after another, and returns a weak reference to each."""
    pages = []
    for number in range(N_PAGES):
        window.set_child(Page(number))
        pages.append(window.get_child().weak_ref())
        run_loop(20)
    window.set_child(None)
    run_loop(100)
    return pages


def report(title: str, pages: list[Any]) -> int:
    alive = sum(page() is not None for page in pages)
    print(f"{title:<50}{alive:3} of {len(pages)} closed pages are alive")
    return alive


def main() -> int:
    window = Gtk.Window(title="Leaks", default_width=300, default_height=200)
    window.present()

    pages = browse(window)
    gc.collect()
    report("PyGObject alone, after gc.collect():", pages)

    GcObjGtk.init()

    pages += browse(window)
    run_loop(2000)
    report("With GcObjGtk.init(), after two idle seconds:", pages)
    GcObj.collect()
    return report("After GcObj.collect():", pages)


if __name__ == "__main__":
    sys.exit(main())
