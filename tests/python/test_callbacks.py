"""Checks, on the running libraries, who owns each callback that the override takes over."""
import weakref

import gi
import support

support.require_gtk()
from _gcobj import bridge, callbacks, gtk  # noqa: E402
from gi.repository import GcObj, GcObjGtk, Gio, GLib, GObject, Gtk  # noqa: E402

GcObjGtk.init()

# These stay roots: an operation under way, another thread or a singleton may still call them. A
# font chooser passes its filter on to a dialog, and GTK 4.8 releases it twice.
ROOTS = {
    "Gtk": {"PrintJob.send", "FontChooser.set_filter_func"},
    "Gio": {"DBusConnection.add_filter", "DBusConnection.signal_subscribe", "File.copy_async",
            "File.move_async", "Vfs.register_uri_scheme", "DBusObjectManagerClient.new",
            "DBusObjectManagerClient.new_sync", "DBusObjectManagerClient.new_for_bus",
            "DBusObjectManagerClient.new_for_bus_sync"},
}
GTK_OWNERSHIPS = set(gtk.OWNERSHIPS)
if Gtk.get_minor_version() < 16:
    GTK_OWNERSHIPS.remove("TextBuffer.add_commit_notify")


def with_a_cell(layout):
    cell = Gtk.CellRendererText()
    layout.pack_start(cell, True)
    return layout, cell


def new_selection():
    return Gtk.TreeView().get_selection()


# The receiver and the arguments before the callback, where a new instance alone will not do.
LEADING = {
    "CellLayout.set_cell_data_func": lambda: with_a_cell(Gtk.ComboBox()),
    "FlowBox.bind_model": lambda: (Gtk.FlowBox(), Gio.ListStore()),
    "ListBox.bind_model": lambda: (Gtk.ListBox(), Gio.ListStore()),
    "MapListModel.new": lambda: (Gtk.MapListModel, Gio.ListStore()),
    "TextBuffer.add_commit_notify":
        lambda: (Gtk.TextBuffer(), Gtk.TextBufferNotifyFlags.AFTER_INSERT),
    "TreeListModel.new": lambda: (Gtk.TreeListModel, Gio.ListStore(), False, False),
    "TreeModelFilter.set_modify_func": lambda: (Gtk.ListStore(int).filter_new(), [int]),
    "TreeModelFilter.set_visible_func": lambda: (Gtk.ListStore(int).filter_new(),),
    "TreeSelection.set_select_function": lambda: (new_selection(),),
    "TreeSortable.set_default_sort_func": lambda: (Gtk.TreeStore(int),),
    "TreeSortable.set_sort_func": lambda: (Gtk.ListStore(int), 0),
    "TreeView.insert_column_with_data_func":
        lambda: (Gtk.TreeView(), -1, "a", Gtk.CellRendererText()),
    "TreeViewColumn.set_cell_data_func": lambda: with_a_cell(Gtk.TreeViewColumn()),
    "Widget.add_tick_callback": lambda: (Gtk.Label(),),
}


class Handler:
    def __call__(self, *args):
        return 0


def pass_handler(module, path):
    """Returns the object that should own a new handler, and a weak reference to the handler."""
    class_name, name = path.split(".")
    cls = getattr(module, class_name)
    receiver, *leading = LEADING.get(path, lambda: [cls if name == "new" else cls()])()
    handler = Handler()
    result = getattr(receiver, name)(*leading, handler)
    if isinstance(receiver, Gtk.Window):
        receiver.destroy()
    return result if name == "new" else receiver, weakref.ref(handler)


class Ownership(support.TestCase):
    def each_method(self):
        for module, ownerships in (Gtk, GTK_OWNERSHIPS), (Gio, bridge.GIO_OWNERSHIPS):
            yield from ((module, path) for path in ownerships)

    def test_every_method_with_a_notified_callback_is_classified(self):
        for namespace, owned in ("Gtk", GTK_OWNERSHIPS), ("Gio", bridge.GIO_OWNERSHIPS):
            found = {f"{info.get_name()}.{method.get_name()}"
                     for info in gi.Repository.get_default().get_infos(namespace)
                     if isinstance(info, (gi._gi.ObjectInfo, gi._gi.InterfaceInfo))
                     and info.get_g_type().is_a(GObject.Object)
                     for method in info.get_methods()
                     if callbacks.notified_position(method) is not None}
            self.assertEqual(found - ROOTS[namespace], set(owned))

    def test_counting_alone_releases_each_callback_with_its_owner(self):
        for module, path in self.each_method():
            with self.subTest(path), support.HEAP.inhibit():
                owner, handler = pass_handler(module, path)
                self.assertIsNotNone(handler())
                del owner
                self.assertIsNone(handler())

    def test_each_callback_is_an_edge_from_its_owner(self):
        for module, path in self.each_method():
            with self.subTest(path):
                owner, handler = pass_handler(module, path)
                handler().owner = owner
                GcObj.collect()
                self.assertIs(handler().owner, owner)
                watch = owner.weak_ref()
                del owner
                self.assert_freed(watch, handler)

    def test_a_cell_function_belongs_to_the_area(self):
        column, handler = pass_handler(Gtk, "TreeViewColumn.set_cell_data_func")
        handler().column, area = column, column.get_area()
        del column
        GcObj.collect()
        self.assertEqual(handler().column.get_area(), area)

    def test_a_callback_that_is_not_accounted_for_is_a_root(self):
        handler = Handler()
        handler.button = Gtk.FontButton()
        handler.button.set_filter_func(handler)
        reference = weakref.ref(handler)
        del handler
        GcObj.collect()
        self.assertIsInstance(reference().button, Gtk.FontButton)


class Calls(support.TestCase):
    def test_arguments_reach_the_callback_as_before(self):
        def record(item, *args):
            seen.append(args)
            return True

        seen = []
        for new in (lambda: Gtk.CustomFilter.new(record),
                    lambda: Gtk.CustomFilter.new(record, None),
                    lambda: Gtk.CustomFilter.new(record, 1, (2,)),
                    lambda: Gtk.CustomFilter.new(match_func=record, user_data=(3,))):
            self.assertTrue(new().match(GObject.Object()))
        self.assertEqual(seen, [(), (None,), (1, (2,)), ((3,),)])

    def test_none_and_errors_pass_through(self):
        custom, handler = pass_handler(Gtk, "CustomFilter.set_filter_func")
        self.assertRaises(TypeError, custom.set_filter_func, 1)
        self.assertRaises(TypeError, custom.set_filter_func, print, match_func=print)
        self.assertRaises(TypeError, Gtk.ListBox().bind_model, 1, print)
        custom.set_filter_func(None)
        self.assertIsNone(handler())

    def test_a_shown_widget_keeps_its_tick_callback(self):
        ticks = []
        window = Gtk.Window(child=Gtk.Label())
        window.get_child().add_tick_callback(
            lambda label, clock, own=window.get_child(): ticks.append(1) or GLib.SOURCE_CONTINUE)
        window.present()
        GcObj.collect()
        support.spin_until(lambda: len(ticks) > 1)
        window.destroy()


if __name__ == "__main__":
    support.main()
