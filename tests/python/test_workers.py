"""A worker changes a container that only it knows, while the heap's thread collects."""
import threading

import support

support.require_gtk()
from gi.repository import GcObj, GcObjGtk, Gio, GLib, GObject, Gtk  # noqa: E402

GcObjGtk.init()


class Row(GObject.Object):
    def __init__(self, back=None):
        super().__init__()
        self.back = back


class Midway(support.TestCase):
    """The worker is stopped inside its call, where the collector must not look."""

    def assert_passed_over(self, container, part, signal, change):
        inside, go_on = threading.Event(), threading.Event()

        def holders():
            steps = str(GcObj.find_retaining_path(part)).splitlines()[1:]
            return "".join(step for step in steps if "probably" not in step)

        def wait(*args):
            inside.set()
            go_on.wait()

        self.assertIn(container.__gtype__.name, holders())
        handler = container.connect(signal, wait)
        worker = threading.Thread(target=change)
        worker.start()
        inside.wait()
        try:
            self.assertNotIn(container.__gtype__.name, holders())
        finally:
            go_on.set()
            worker.join()
        container.disconnect(handler)
        self.assertIn(container.__gtype__.name, holders())

    def check_store(self, change):
        store = Gio.ListStore()
        store.append(GObject.Object())
        self.assert_passed_over(store, store[0].weak_ref(), "items-changed", lambda: change(store))

    def test_bound_method(self):
        self.check_store(lambda store: store.append(Row()))

    def test_unbound_method(self):
        self.check_store(lambda store: Gio.ListStore.append(store, Row()))

    def test_override(self):
        self.check_store(lambda store: store.__setitem__(slice(1, 1), [Row()]))

    def test_emit(self):
        self.check_store(lambda store: store.emit("items-changed", 0, 0, 0))

    def test_menu(self):
        menu = Gio.Menu()
        menu.append_section(None, Gio.Menu())
        self.assert_passed_over(menu, menu.get_item_link(0, "section").weak_ref(), "items-changed",
                                lambda: menu.append("Item", None))

    def test_string_list(self):
        strings = Gtk.StringList.new(["a"])
        self.assert_passed_over(strings, strings[0].weak_ref(), "items-changed",
                                lambda: strings.append("b"))

    def check_filter_model(self, signal, change):
        model = Gtk.FilterListModel(model=Gio.ListStore(), filter=Gtk.CustomFilter())
        self.assert_passed_over(model, model.get_filter().weak_ref(), signal, lambda: change(model))

    def test_model_that_listens(self):
        self.check_filter_model("items-changed", lambda model: model.get_model().append(Row()))

    def test_props(self):
        self.check_filter_model("notify", lambda model: setattr(model.props, "model", None))

    def test_set_property(self):
        self.check_filter_model("notify", lambda model: model.set_property("model", None))


class LoopElsewhere(support.TestCase):
    def test_widgets_are_left_to_the_thread_that_runs_the_loop(self):
        page = Gtk.Box()
        page.append(Gtk.Button())
        page.get_first_child().connect("clicked", lambda button, page: None, page)
        watch = page.weak_ref()
        del page

        loop, is_running = GLib.MainLoop(), threading.Event()
        GLib.idle_add(is_running.set)
        thread = threading.Thread(target=loop.run)
        thread.start()
        is_running.wait()
        GcObj.collect()
        is_left = watch() is not None
        loop.quit()
        thread.join()
        self.assertTrue(is_left)
        self.assert_freed(watch)


class Busy(support.TestCase):
    def test_other_stores_are_still_collected(self):
        def work():
            for _ in range(support.scaled(20)):
                store = Gio.ListStore()
                for _ in range(3):
                    store.splice(0, len(store), [Row() for _ in range(support.scaled(500))])

        worker = threading.Thread(target=work)
        worker.start()
        while True:
            store = Gio.ListStore()
            store.append(Row(store))
            watch = store.weak_ref()
            del store
            self.assert_freed(watch)
            if not worker.is_alive():
                break


support.main()
