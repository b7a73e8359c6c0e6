"""Runs a packaged application through its scenario: driver.py COMMAND plain|collected

Prints how many widgets were closed and what became of them. Nothing asks libgcobj for a collection.
"""
import gc
import json
import os
import runpy
import shutil
import sys
import time
import traceback

import gi

gi.require_versions({"Gtk": "4.0", "GcObjGtk": "1.0"})
from gi.repository import Gio, GLib, Gtk  # noqa: E402
from scenarios import SCENARIOS, wait_for, walk  # noqa: E402

ROUNDS = 3
STEP_MS = 50
PATIENCE_S = 90  # only a failing run waits this long

command, mode = sys.argv[1:]
closed = []


def closing(top):
    closed.extend(widget.weak_ref() for widget in walk(top))


def list_left():
    return [widget for watch in closed if (widget := watch()) is not None]


def destroy_hidden_windows():
    """Does what the application should have done: GTK keeps a window that is only hidden."""
    hidden = [widget for widget in list_left() if widget in Gtk.Window.list_toplevels()]
    for window in hidden:
        window.destroy()
    return len(hidden)


def play():
    app = yield from wait_for(Gio.Application.get_default)
    yield from wait_for(lambda: any(window.get_mapped() for window in app.get_windows()))
    Gtk.Settings.get_default().props.gtk_enable_animations = False
    for _ in range(ROUNDS):
        yield from SCENARIOS[command](app, closing)
        yield

    n_hidden = destroy_hidden_windows()
    if mode == "plain":
        gc.collect()
    else:
        deadline = time.monotonic() + PATIENCE_S
        while list_left() and time.monotonic() < deadline:
            yield from [None] * 10
    print(json.dumps({"closed": len(closed), "hidden": n_hidden, "leaked": len(list_left())}),
          flush=True)
    app.quit()


def step(steps):
    try:
        next(steps)
    except StopIteration:
        return GLib.SOURCE_REMOVE
    except Exception:
        traceback.print_exc()
        os._exit(1)
    return GLib.SOURCE_CONTINUE


if mode == "collected":
    from gi.repository import GcObjGtk
    GcObjGtk.init()
GLib.timeout_add(STEP_MS, step, play(), priority=GLib.PRIORITY_DEFAULT_IDLE)
sys.argv = [shutil.which(command)]
runpy.run_path(sys.argv[0], run_name="__main__")
