"""Checks, on the running libraries, who owns each callback that the override takes over."""
import functools
import inspect
import itertools
import pathlib
import subprocess
import tempfile
import warnings
import weakref

import gi
import support

support.require_gtk()
from _gcobj import callbacks, owners  # noqa: E402
from gi.repository import GcObj, GcObjGtk, Gdk, Gio, GLib, GObject, Gtk  # noqa: E402

GcObjGtk.init()

Adw, GtkSource, Vte, WebKit = map(support.import_if_installed,
                                  ["Adw-1", "GtkSource-5", "Vte-3.91", "WebKit-6.0"])

warnings.simplefilter("ignore", DeprecationWarning)
REPOSITORY = gi.Repository.get_default()

# These stay roots: an operation under way, another thread or a singleton may still call them. A
# font chooser passes its filter on to a dialog, and GTK 4.8 releases it twice.
ROOTS = {
    Adw: set(),
    Gdk: set(),
    Gio: {"DBusConnection.add_filter", "DBusConnection.signal_subscribe", "File.copy_async",
          "File.move_async", "Vfs.register_uri_scheme", "DBusObjectManagerClient.new",
          "DBusObjectManagerClient.new_sync", "DBusObjectManagerClient.new_for_bus",
          "DBusObjectManagerClient.new_for_bus_sync", "DBusConnection.register_object",
          "DBusConnection.register_object_with_closures2"},
    GObject: {"Object.bind_property_full", "Object.watch_closure", "SignalGroup.connect_data"},
    Gtk: {"PrintJob.send", "FontChooser.set_filter_func"},
    GtkSource: {"FileLoader.load_async", "FileSaver.save_async"},
    Vte: {"Pty.spawn_async", "Pty.spawn_with_fds_async", "Terminal.spawn_async",
          "Terminal.spawn_with_fds_async"},
    WebKit: set(),
}


def methods_that_keep_callbacks(module):
    return {f"{info.get_name()}.{method.get_name()}": method
            for info in REPOSITORY.get_infos(module._namespace)
            if isinstance(info, (gi._gi.ObjectInfo, gi._gi.InterfaceInfo))
            for method in info.get_methods()
            if callbacks.kept_callbacks(method) and info.get_g_type().is_a(GObject.Object)}


METHODS = {(module, path): method for module, roots in ROOTS.items() if module
           for path, method in methods_that_keep_callbacks(module).items() if path not in roots}


def with_a_cell(layout):
    cell = Gtk.CellRendererText()
    layout.pack_start(cell, True)
    return layout, cell


@functools.cache
def get_schema():
    with tempfile.TemporaryDirectory() as folder:
        pathlib.Path(folder, "a.gschema.xml").write_text("""<schemalist><schema id="a" path="/a/">
            <key name="on" type="b"><default>true</default></key></schema></schemalist>""")
        subprocess.run(["glib-compile-schemas", folder], check=True)
        return Gio.SettingsSchemaSource.new_from_directory(folder, None, False).lookup("a", False)


def settings_to_bind():
    return (Gio.Settings.new_full(get_schema(), Gio.memory_settings_backend_new(), None), "on",
            Gio.SimpleAction(name="a"), "enabled", Gio.SettingsBindFlags.SET, None)


def new_selection():
    return Gtk.TreeView().get_selection()


TARGET = Gtk.Label()
SCHEMES = (f"scheme{number}" for number in itertools.count())

# The receiver and the arguments before the callback, where a new instance alone will not do.
LEADING = {
    "BindingGroup.bind_full": lambda: (GObject.BindingGroup(), "label", TARGET, "label",
                                       GObject.BindingFlags.DEFAULT, None),
    "CellLayout.set_cell_data_func": lambda: with_a_cell(Gtk.ComboBox()),
    "FlowBox.bind_model": lambda: (Gtk.FlowBox(), Gio.ListStore()),
    "ListBox.bind_model": lambda: (Gtk.ListBox(), Gio.ListStore()),
    "MapListModel.new": lambda: (Gtk.MapListModel, Gio.ListStore()),
    "Object.bind_property": lambda: (Gtk.Label(), "label", TARGET, "label", 0),
    "PreferencesGroup.bind_model": lambda: (Adw.PreferencesGroup(), Gio.ListStore()),
    "Settings.bind_with_mapping": settings_to_bind,
    "SidebarSection.bind_model": lambda: (Adw.SidebarSection(), Gio.ListStore()),
    "SignalGroup.connect_closure": lambda: (GObject.SignalGroup.new(Gtk.Label), "destroy"),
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
    "WebContext.register_uri_scheme": lambda: (WebKit.WebContext(), next(SCHEMES)),
    "Widget.add_tick_callback": lambda: (Gtk.Label(),),
}
TRAILING = {"SignalGroup.connect_closure": [False]}


class Handler:
    def __call__(self, *args):
        return None


def prepare_call(module, path, handler):
    """Returns a receiver and the arguments for it."""
    class_name, name = path.split(".")
    cls = getattr(module, class_name)
    receiver, *leading = LEADING.get(path, lambda: [cls if name.startswith("new") else cls()])()
    if isinstance(receiver, Gtk.Window):
        receiver.destroy()
    return receiver, [*leading, handler, *TRAILING.get(path, [])]


def pass_handler(module, path):
    """Returns the object that should own a new handler, and a weak reference to the handler."""
    handler = Handler()
    receiver, args = prepare_call(module, path, handler)
    result = getattr(receiver, path.split(".")[1])(*args)
    owner = args[1] if isinstance(receiver, Gio.Settings) else receiver
    return result if isinstance(receiver, type) else owner, weakref.ref(handler)


class Ownership(support.TestCase):
    def test_every_method_that_keeps_a_callback_is_classified(self):
        unclassified = [path for module, path in METHODS if path not in owners.find_table(
            module._namespace, REPOSITORY.get_version(module._namespace))]
        self.assertEqual(unclassified, [])

    def test_the_order_of_imports_does_not_matter(self):
        for early in ["", "Adw.CallbackAnimationTarget"] if Adw else []:
            self.assert_script_prints(f"""
                import gi, support
                support.require_gtk()
                gi.require_version("Adw", "1")
                from gi.repository import GcObj, GcObjGtk
                {early and "from gi.repository import Adw; " + early}
                loaded = gi.Repository.get_default().get_loaded_namespaces
                before = loaded()
                GcObjGtk.init()
                print(loaded() == before)

                from gi.repository import Adw
                ring = []
                ring.append(Adw.CallbackAnimationTarget.new(print, ring))
                watch = ring[0].weak_ref()
                del ring
                GcObj.collect()
                print(watch())
            """, "True\nNone\n")

    def test_counting_alone_releases_each_callback_with_its_owner(self):
        for module, path in METHODS:
            with self.subTest(path), support.HEAP.inhibit():
                owner, handler = pass_handler(module, path)
                self.assertIsNotNone(handler())
                del owner
                self.assertIsNone(handler())

    def test_each_callback_is_an_edge_from_its_owner(self):
        for module, path in METHODS:
            with self.subTest(path):
                owner, handler = pass_handler(module, path)
                handler().owner = owner
                GcObj.collect()
                self.assertIs(handler().owner, owner)
                watch = owner.weak_ref()
                del owner
                self.assert_freed(watch, handler)

    def test_an_animation_has_no_reference_but_its_wrappers(self):
        for new in [lambda *args: Adw.TimedAnimation.new(TARGET, 0, 1, 100, *args),
                    lambda *args: Adw.SpringAnimation.new(
                        TARGET, 0, 1, Adw.SpringParams.new(1, 1, 100), *args)] if Adw else []:
            animation = new(Adw.CallbackAnimationTarget.new(float))
            self.assertEqual(animation.__grefcount__, 1)
            self.assertRaises(TypeError, new)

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


def shapes_of_a_call(names, args):
    """Yields ways to call, right and wrong. The names are those of the C function's parameters."""
    for values in args, [*args, None], [*args, (1, 2), 3], [*args[:-1], 1, 2]:
        for split in range(min(len(names), len(values)) + 1):
            yield values[:split], dict(zip(names[split:], values[split:]))
        yield values, {}
    yield [], {names[len(args) - 1]: args[-1]}
    for name in *names, "self", "unknown":
        yield args, {name: None}
        yield [*args, 1, 2], {name: None}


def introspected_entry(module, path):
    class_name, name = path.split(".")
    return next(vars(cls)[name] for cls in getattr(module, class_name).__mro__
                if name in vars(cls) and cls.__module__.startswith("gi.repository."))


def as_constructor(method):
    def call(cls, /, *args, **kwargs):
        return getattr(cls, f"_introspected_{method.get_name()}")(*args, **kwargs)

    call.__doc__ = method.__doc__
    return call


class Replacements(support.TestCase):
    def assert_same_outcomes(self, module, path, names, replacement, original):
        def outcome(method, index):
            receiver, args = prepare_call(module, path, Handler())
            args, kwargs = next(itertools.islice(shapes_of_a_call(names, args), index, None))
            try:
                return type(method(receiver, *args, **kwargs))
            except TypeError as error:
                return str(error)

        indices = range(len(list(shapes_of_a_call(names, prepare_call(module, path, None)[1]))))
        with self.subTest(path), support.HEAP.inhibit():
            expected = [outcome(original, index) for index in indices]
            self.assertEqual([outcome(replacement, index) for index in indices], expected)
            self.assertEqual({isinstance(each, str) for each in expected}, {False, True})
            self.assertEqual(replacement.__doc__, original.__doc__)

    def test_each_takes_what_its_original_takes(self):
        for (module, path), method in METHODS.items():
            if module is WebKit:
                continue  # each call would need a web context of its own
            entry = introspected_entry(module, path)
            replacement = getattr(entry, "__func__", entry)
            self.assertIs(type(replacement), callbacks.native.Replacement)
            original = replacement.__wrapped__
            if method.is_constructor():
                original = as_constructor(method)
            names = [each.get_name() for each in method.get_arguments()
                     if each.get_name() != "n_columns"]
            self.assert_same_outcomes(module, path, names, replacement, original)

    def test_bind_property_takes_what_the_original_takes(self):
        names = ["source_property", "target", "target_property", "flags", "transform_to",
                 "transform_from", "user_data"]
        self.assert_same_outcomes(GObject, "Object.bind_property", names,
                                  GObject.Object.bind_property, gi._gi.GObject.bind_property)

    def test_they_describe_themselves_as_the_originals_do(self):
        def signature(method):
            try:
                return inspect.signature(method)
            except ValueError:
                return None

        method = Gtk.DrawingArea.set_draw_func
        self.assertEqual(Gtk.DrawingArea().set_draw_func.get_symbol(),
                         "gtk_drawing_area_set_draw_func")
        self.assertEqual((method.__name__, signature(method)),
                         ("set_draw_func", signature(method.__wrapped__)))

    def test_a_warning_names_the_callers_line(self):
        with warnings.catch_warnings(record=True) as caught, self.assertRaises(TypeError):
            warnings.simplefilter("always")
            Gtk.Label().bind_property("label", TARGET, "label", Chatty(), print, 1)
        self.assertEqual([each.filename for each in caught], [__file__])

    def test_a_constructor_refuses_a_subclass(self):
        class Derived(Gtk.CustomFilter):
            pass

        self.assertRaisesRegex(TypeError, "subclass Derived", Derived.new, print)

    def test_user_data_reaches_a_transform_as_before(self):
        def record(binding, value, *args):
            seen.append(args)

        seen = []
        for data in None, (), 0, [1], (None, (2,)):
            for bind in GObject.Object.bind_property, gi._gi.GObject.bind_property:
                bind(Gtk.Label(), "label", TARGET, "label", GObject.BindingFlags.SYNC_CREATE,
                     record, None, data)
        self.assertEqual((len(seen), seen[::2]), (10, seen[1::2]))


class Chatty:
    def __index__(self):
        warnings.warn("converted", stacklevel=2)
        return 0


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
