"""A GTK application in Python beside a large model, with and without GcObjGtk.init().

Each run builds a page that owns the model, closes a small page beside it, has the whole graph
surveyed, and closes the large page. Without the one line a page has no handler, so that it is freed
too. A stall is the thread's CPU time between two iterations of the main loop.
"""
import functools
import os
import time

import bench
import gi

gi.require_version("Gtk", "4.0")
gi.require_version("GcObj", "1.0")
gi.require_version("GcObjGtk", "1.0")
from gi.repository import Gio, GLib, GObject, Gtk  # noqa: E402

PATIENCE_S = 300
FAN_OUT = 10


class Track(GObject.Object):
    def __init__(self, number):
        super().__init__()
        self.title = f"Track {number}"
        self.details = {"plays": [number], "position": (number, self.title)}


def fill_store(page, size):
    page.model = Gio.ListStore(item_type=Track)
    for number in range(size):
        page.model.append(Track(number))


def fill_containers(page, size):
    page.model = ([Track(number) for number in range(size // 2)],
                  {number: Track(number) for number in range(size // 2)})


def fill_tree(page, size):
    tracks = [Track(number) for number in range(size)]
    for number, track in enumerate(tracks[:size // FAN_OUT]):
        track.children = tracks[number * FAN_OUT + 1:(number + 1) * FAN_OUT + 1]
    page.model = tracks[0]


def fill_linked(page, size):
    """The model is part of the page's cycle, so it has to be confirmed in one pause."""
    fill_store(page, size)
    for track in page.model:
        track.page = page if page.has_handler else None


def fill_rows(page, size):
    for number in range(size):
        row = Gtk.Box()
        row.append(Gtk.Label(label=f"Row {number}"))
        row.append(Gtk.Button(label="Play"))
        page.append(row)


class Page(Gtk.Box):
    def __init__(self, fill, size, has_handler):
        super().__init__()
        self.has_handler, button = has_handler, Gtk.Button()
        self.append(button)
        if has_handler:
            button.connect("clicked", self.on_clicked)
        fill(self, size)

    def on_clicked(self, button):
        pass


class Monitor(GObject.Object, Gio.Initable, Gio.MemoryMonitor):
    """Its warning brings the survey of the whole graph forward."""


class StallMeter(GLib.Source):
    def __init__(self):
        super().__init__()
        self.set_priority(GLib.PRIORITY_HIGH)
        self.last, self.longest = time.thread_time(), 0.0
        self.attach()

    def prepare(self):
        now = time.thread_time()
        self.last, self.longest = now, max(self.longest, now - self.last)
        return False, -1

    def check(self):
        return False

    def dispatch(self, callback, args):
        return GLib.SOURCE_CONTINUE


def run_until(name, action, is_done):
    """Calls action() from the loop, and goes on until is_done() and the collector is at rest."""
    loop, meter, start = GLib.MainLoop(), StallMeter(), time.monotonic()
    done_at, spent = [], [time.thread_time()]

    def look():
        bench.check(time.monotonic() < start + PATIENCE_S, f"{name} did not end")
        spent.append(time.thread_time())
        if done_at or is_done():
            done_at.append(time.monotonic())
        if len(done_at) > 10 and spent[-1] - spent[-10] < 0.005:
            loop.quit()
            return GLib.SOURCE_REMOVE
        return GLib.SOURCE_CONTINUE

    GLib.idle_add(action)
    GLib.timeout_add(50, look)
    loop.run()
    meter.destroy()
    bench.report(f"{name}_wait_s", done_at[0] - start)
    bench.report(f"{name}_stall_ms", meter.longest * 1000)
    bench.report(f"{name}_thread_ms", (spent[-1] - spent[0]) * 1000)


def close(name, pages):
    watch = pages[0].weak_ref()
    run_until(name, pages.clear, lambda: watch() is None)


def survey_everything():
    from gi.repository import GcObj
    heap, monitor = GcObj.Heap.get_default().props, Monitor()
    before = heap.full_collections
    run_until("whole", lambda: monitor.emit("low-memory-warning", 50),
              lambda: heap.full_collections > before)


def browse(fill, size, is_on):
    os.environ["DBUS_SYSTEM_BUS_ADDRESS"] = "disabled:"  # no warnings but the Monitor's
    if is_on:
        from gi.repository import GcObjGtk
        GcObjGtk.init()

    start = time.process_time()
    large = [Page(fill, size, is_on)]
    bench.report("build_ms", (time.process_time() - start) * 1000)

    close("first", [Page(fill_store, 10, is_on)])
    close("small", [Page(fill_store, 10, is_on)])
    if is_on:
        survey_everything()
    close("large", large)


def targets_of(name, is_bounded):
    ours, plain = f"{name}/gcobj:", f"{name}/plain:"

    def bound(limit):
        return (bench.AT_MOST, limit) if is_bounded else ()

    return [
        bench.Target(f"{name}: time to build", ours + "build_ms", plain + "build_ms", *bound(1.1)),
        bench.Target(f"{name}: peak memory", ours + "peak_mib", plain + "peak_mib", *bound(1.1)),
        bench.Target(f"{name}: a small page is freed after", ours + "small_wait_s", "", *bound(3)),
        bench.Target(f"{name}: longest stall until then", ours + "small_stall_ms", "", *bound(4)),
        bench.Target(f"{name}: slices of a whole survey", ours + "whole_stall_ms", "", *bound(4)),
        bench.Target(f"{name}: its own page is freed after", ours + "large_wait_s", "", *bound(3)),
        bench.Target(f"{name}: longest stall then", ours + "large_stall_ms", "", *bound(8)),
        bench.Target(f"{name}: the same in plain PyGObject", plain + "large_stall_ms"),
    ]


MODELS = {
    "store-100k": (fill_store, 100_000),
    "store-1m": (fill_store, 1_000_000),
    "containers-100k": (fill_containers, 100_000),
    "containers-1m": (fill_containers, 1_000_000),
    "tree-100k": (fill_tree, 100_000),
    "tree-1m": (fill_tree, 1_000_000),
    "rows-500": (fill_rows, 500),
    "rows-5k": (fill_rows, 5000),
    "linked-100k": (fill_linked, 100_000),
}

RUNS = [
    bench.Run(f"{name}/{variant}",
              functools.partial(browse, fill, bench.scaled(size), variant == "gcobj"),
              max_rounds=1 if size >= 1_000_000 else 0)
    for name, (fill, size) in MODELS.items() for variant in ("gcobj", "plain")
]

bench.main(RUNS, [target for name, (fill, _) in MODELS.items()
                  for target in targets_of(name, is_bounded=fill is not fill_linked)])
