"""Opens and closes a GTK page of 200 widgets, with and without GcObjGtk.init().

"leaking" is the application as it is, and "gcobj" the same with the one line. "by-hand" disconnects
its handlers itself: it pays for destroying the widgets, which "leaking" never does.
"""
import functools
import statistics
import time

import bench
import gi

gi.require_version("Gtk", "4.0")
gi.require_version("GcObjGtk", "1.0")
from gi.repository import GLib, Gtk  # noqa: E402

N_PAGES = bench.scaled(2000)
N_ROWS = 50  # of four widgets: a box, a label, and a button with its own label


class Page(Gtk.Box):
    def __init__(self):
        super().__init__(orientation=Gtk.Orientation.VERTICAL)
        self.handlers = []
        for number in range(N_ROWS):
            row, button = Gtk.Box(), Gtk.Button(label="Go")
            self.handlers.append((button, button.connect("clicked", self.on_clicked)))
            row.append(Gtk.Label(label=f"Row {number}"))
            row.append(button)
            self.append(row)

    def on_clicked(self, button):
        pass

    def disconnect_handlers(self):
        for button, handler in self.handlers:
            button.disconnect(handler)


def browse(variant):
    if variant == "gcobj":
        from gi.repository import GcObjGtk
        GcObjGtk.init()

    loop, view = GLib.MainLoop(), Gtk.Viewport()
    window = Gtk.Window(child=Gtk.ScrolledWindow(child=view), default_width=300, default_height=200)
    pages, resident = [], []

    def turn_page(window, clock):
        """Each page is laid out and drawn for one frame."""
        if variant == "by-hand" and pages:
            view.get_child().disconnect_handlers()
        resident.append(bench.resident_mib())
        if len(pages) == N_PAGES:
            loop.quit()
            return GLib.SOURCE_REMOVE
        view.set_child(Page())
        pages.append(view.get_child().weak_ref())
        return GLib.SOURCE_CONTINUE

    window.add_tick_callback(turn_page)
    window.present()
    start = time.thread_time()
    with bench.watch_heap():
        loop.run()
    view.set_child(None)
    if variant == "gcobj":
        from gi.repository import GcObj
        GcObj.collect()
    bench.report("thread_ms", (time.thread_time() - start) * 1000)

    quarter = max(1, N_PAGES // 4)
    bench.report("warm_mib", statistics.mean(resident[quarter:2 * quarter]))
    bench.report("late_mib", statistics.mean(resident[-quarter:]))
    alive = sum(page() is not None for page in pages)
    bench.check(alive == (N_PAGES if variant == "leaking" else 0), f"{alive} pages are alive")


bench.main(
    [bench.Run(f"pages/{variant}", functools.partial(browse, variant), max_rounds=1)
     for variant in ("gcobj", "leaking", "by-hand")],
    [
        bench.Target("pages: memory in the last quarter against the second",
                     "pages/gcobj:late_mib", "pages/gcobj:warm_mib", bench.AT_MOST, 1.1),
        bench.Target("pages: the same without the one line",
                     "pages/leaking:late_mib", "pages/leaking:warm_mib"),
        bench.Target("pages: pause at the 99th percentile", "pages/gcobj:pause_p99_ms"),
        bench.Target("pages: worst pause", "pages/gcobj:pause_max_ms"),
        bench.Target("pages: main thread's time against freeing by hand",
                     "pages/gcobj:thread_ms", "pages/by-hand:thread_ms", bench.AT_MOST, 1.05),
        bench.Target("pages: main thread's time against leaking",
                     "pages/gcobj:thread_ms", "pages/leaking:thread_ms", bench.AT_MOST, 1.05),
    ],
)
