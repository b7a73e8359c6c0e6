"""What weak handlers do in either version of GTK. The test that imports this has chosen one."""
import functools
import gc
import weakref

import support
from gi.repository import GcObj, Gio, GObject, Gtk

IS_GTK3 = Gtk.get_major_version() == 3


def put(window, widget):
    if not IS_GTK3:
        window.set_child(widget)
    elif widget is not None:
        window.add(widget)
        widget.show_all()
    else:
        window.remove(window.get_child())


def append(box, child):
    (box.add if IS_GTK3 else box.append)(child)


class Emitter(GObject.Object):
    poked = GObject.Signal()


class Page(Gtk.Box):
    def __init__(self):
        super().__init__()
        self.calls = 0
        self.button = Gtk.Button()
        self.button.connect("clicked", self.on_event)
        append(self, self.button)

    def on_event(self, *args):
        self.calls += 1


class Helper:
    page = None

    def on_event(self, *args):
        pass


def ignore(*args, **kwargs):
    pass


def with_keyword_default(emitter, page):
    def handler(*args, page=page):
        pass

    return emitter.connect("poked", handler)


DIRECT = {
    "self": lambda emitter, page: emitter.connect("poked", page.on_event),
    "after": lambda emitter, page: emitter.connect_after("poked", page.on_event),
    "cell": lambda emitter, page: emitter.connect("poked", lambda *_: page.on_event()),
    "default": lambda emitter, page: emitter.connect("poked", lambda _, page=page: None),
    "keyword default": with_keyword_default,
    "partial": lambda emitter, page: emitter.connect("poked", functools.partial(ignore, page)),
    "partial's keyword": lambda emitter, page: emitter.connect(
        "poked", functools.partial(ignore, page=page)),
    "partial's method": lambda emitter, page: emitter.connect(
        "poked", functools.partial(page.on_event, 1)),
    "user data": lambda emitter, page: emitter.connect("poked", ignore, 1, page),
    "connect_object": lambda emitter, page: emitter.connect_object("poked", ignore, page),
    "connect_data": lambda emitter, page: emitter.connect_data("poked", ignore, page),
    "introspected method": lambda emitter, page: emitter.connect("poked", page.is_ancestor),
    "built-in method": lambda emitter, page: emitter.connect("poked", page.set_property),
    "twice, and a child": lambda emitter, page: emitter.connect(
        "poked", page.on_event, page, page.button),
    "with a helper": lambda emitter, page: emitter.connect("poked", Helper().on_event, page),
}


class WeakHandlers(support.TestCase):
    def setUp(self):
        super().setUp()
        self.emitter, self.window = Emitter(), Gtk.Window()
        self.addCleanup(self.window.destroy)

    def close(self, *widgets):
        for widget in widgets:
            put(self.window, widget)
            put(self.window, None)

    def assert_kept(self, watch, handler_id):
        GcObj.collect()
        self.assertIsNotNone(watch())
        self.assertTrue(self.emitter.handler_is_connected(handler_id))

    def assert_ended(self, watch, *handler_ids):
        self.assert_freed(watch)
        self.assertFalse(any(map(self.emitter.handler_is_connected, handler_ids)))

    def test_each_way_to_hold_a_widget_directly(self):
        for name, connect in DIRECT.items():
            with self.subTest(name):
                page = Page()
                handler_id, watch = connect(self.emitter, page), page.weak_ref()
                del page
                self.assert_kept(watch, handler_id)  # it has never been in a window
                put(self.window, watch())
                self.assert_kept(watch, handler_id)
                put(self.window, None)
                self.assert_ended(watch, handler_id)

    def test_a_closed_widget_that_the_program_keeps_goes_on_hearing(self):
        page = Page()
        handler_id = self.emitter.connect("poked", page.on_event)
        self.close(page)
        self.assert_kept(page.weak_ref(), handler_id)
        self.emitter.emit("poked")
        self.assertEqual(page.calls, 1)

    def test_a_destroyed_window_and_what_was_in_it(self):
        window, page = Gtk.Window(), Page()
        put(window, page)
        ids = [self.emitter.connect("poked", ignore, widget) for widget in (window, page)]
        watches = window.weak_ref(), page.weak_ref()
        del window, page
        self.assert_kept(watches[1], ids[1])
        watches[0]().destroy()
        self.assert_ended(watches[0], *ids)
        self.assert_freed(watches[1])

    def test_an_emitter_that_has_no_wrapper(self):
        store, page = Gio.ListStore(), Page()
        store.append(Gio.SimpleAction(name="a"))
        handler_id, watch = store[0].connect("activate", page.on_event), page.weak_ref()
        self.close(page)
        del page
        self.assert_freed(watch)
        self.assertFalse(store[0].handler_is_connected(handler_id))

    def test_one_of_two_receivers_ends_it(self):
        first, second = Page(), Page()
        handler_id, watch = self.emitter.connect("poked", first.on_event, second), second.weak_ref()
        self.close(first, second)
        del second
        self.assert_ended(watch, handler_id)
        first.button.emit("clicked")
        self.assertEqual(first.calls, 1)

    def test_a_receiver_does_not_keep_the_emitter(self):
        page, emitter = Page(), Emitter()
        emitter.connect("poked", page.on_event, emitter)
        self.close(page)
        watch = emitter.weak_ref()
        del emitter
        self.assert_freed(watch)

    def test_a_widget_that_is_held_indirectly_is_kept(self):
        def as_helpers(page, *data):
            helper = Helper()
            helper.page = page
            return self.emitter.connect("poked", helper.on_event, *data)

        for connect in (as_helpers, lambda page: as_helpers(page, page),
                        lambda page: self.emitter.connect("poked", ignore, [page])):
            page = Page()
            handler_id, watch = connect(page), page.weak_ref()
            self.close(page)
            del page
            self.assert_kept(watch, handler_id)
            self.emitter.disconnect(handler_id)
            self.assert_freed(watch)

    def test_a_callable_that_the_program_keeps(self):
        page = Page()
        method, watch = page.on_event, page.weak_ref()
        handler_id = self.emitter.connect("poked", method)
        self.close(page)
        del page
        self.assert_kept(watch, handler_id)
        del method
        self.assert_ended(watch, handler_id)

    def test_a_cell_that_is_filled_later_and_then_changed(self):
        def open_page():
            handler_id = self.emitter.connect("poked", lambda *_: page)
            page = Page()
            self.close(page)
            return page.weak_ref(), handler_id

        self.window.present()
        self.assert_ended(*open_page())

        value = Page()
        handler_id = self.emitter.connect("poked", lambda *_: value)
        self.close(value)
        watch, value = value.weak_ref(), Helper()
        self.assert_freed(watch)
        self.assert_kept(weakref.ref(value), handler_id)

    def test_a_collection_inside_the_handler(self):
        def handler(emitter, page):
            put(self.window, None)
            del page
            GcObj.collect()
            calls.append(watch().calls)

        calls, page = [], Page()
        handler_id, watch = self.emitter.connect("poked", handler, page), page.weak_ref()
        put(self.window, page)
        del page
        self.emitter.emit("poked")
        self.assertEqual(calls, [0])
        self.assert_ended(watch, handler_id)

    def test_a_widget_that_its_finalizer_revives_keeps_its_handlers(self):
        class Phoenix(Page):
            def __del__(self):
                revived.append(self)

        revived, page = [], Phoenix()
        self.emitter.connect("poked", page.on_event)
        self.close(page)
        del page
        GcObj.collect()
        self.emitter.emit("poked")
        self.assertEqual(revived.pop().calls, 1)

    def test_disconnecting_releases_at_once(self):
        helper, label = Helper(), Gtk.Label()
        handler_id = self.emitter.connect("poked", helper.on_event, label)
        self.close(label)
        watches = [weakref.ref(helper), label.weak_ref()]
        method = helper.on_event
        del helper, label
        self.emitter.disconnect_by_func(method)
        del method
        self.assertEqual([watch() for watch in watches], [None, None])
        self.assertFalse(self.emitter.handler_is_connected(handler_id))

    def test_in_idle_time(self):
        page = Page()
        handler_id, watch = self.emitter.connect("poked", page.on_event), page.weak_ref()
        put(self.window, page)
        del page
        self.assert_kept(watch, handler_id)
        put(self.window, None)
        support.spin_until(lambda: not self.emitter.handler_is_connected(handler_id))
        self.assert_freed(watch)

    def test_the_path_to_a_kept_widget_names_what_keeps_it(self):
        global KEPT
        KEPT = Page()
        self.emitter.connect("poked", KEPT.on_event)
        self.close(KEPT)
        gc.collect()
        path = str(GcObj.find_retaining_path(KEPT.weak_ref()))
        del KEPT
        self.assertIn("KEPT", path)
