"""An ordinary application with a leak of each kind: planted.py 3|4.

A comment `leak: TYPE KIND` marks the line that makes the reference to the widgets of that type.
"""
import atexit
import functools
import gc
import os
import sys

import gi

IS_GTK4 = sys.argv[1] == "4"
gi.require_version("Gtk", "4.0" if IS_GTK4 else "3.0")
from gi.repository import Gio, GLib, Gtk  # noqa: E402

N_EACH = 3
BY_NUMBER = {}
current = None
cycles = []


def add(box, child):
    box.append(child) if IS_GTK4 else box.add(child)
    return child


class Page(Gtk.Box):
    def __init__(self, window):
        super().__init__()
        self.button = add(self, Gtk.Button())
        self.plant(window)

    def on_event(self, *args):
        return bool(app.get_windows())


class Freed(Page):
    def plant(self, window):
        pass


class Disconnected(Page):
    def plant(self, window):
        window.model.disconnect(window.model.connect("items-changed", self.on_event))


class LeftToPython(Page):
    def plant(self, window):
        self.myself = self
        self.connect("notify::name", self.on_event)


class OnSettings(Page):
    def plant(self, window):
        settings = Gtk.Settings.get_default()
        settings.connect("notify::gtk-theme-name", self.on_event)  # leak: OnSettings handler


class InLambda(Page):
    def plant(self, window):
        window.model.connect("items-changed", lambda *a: self.on_event())  # leak: InLambda handler


class AsUserData(Page):
    def plant(self, window):
        window.model.connect("items-changed", print, self)  # leak: AsUserData handler


class BoundByGi(Page):
    def plant(self, window):
        GLib.timeout_add_seconds(1000, self.get_visible)  # leak: BoundByGi timeout


class Helper:
    def __init__(self, page, model):
        self.page = page
        model.connect("items-changed", self.on_changed)  # leak: BehindHelper handler

    def on_changed(self, *args):
        pass


class BehindHelper(Page):
    def plant(self, window):
        Helper(self, window.model)


class InTimeout(Page):
    def plant(self, window):
        GLib.timeout_add_seconds(1000, self.on_event)  # leak: InTimeout timeout


class InIdle(Page):
    def plant(self, window):
        GLib.idle_add(self.on_event, priority=GLib.PRIORITY_LOW)  # leak: InIdle idle


class InCall(Page):
    def plant(self, window):
        stream = Gio.UnixInputStream.new(window.pipe, False)
        stream.read_bytes_async(1, 0, None, self.on_event)  # leak: InCall async


class AtExit(Page):
    def plant(self, window):
        atexit.register(self.on_event)  # leak: AtExit atexit


class AtExitArgument(Page):
    def plant(self, window):
        atexit.register(Page.on_event, self)  # leak: AtExitArgument atexit


class InAction(Page):
    def plant(self, window):
        self.install_action("page.go", None, self.on_event)  # leak: InAction install_action


class InClassList(Page):
    instances = []

    def plant(self, window):
        InClassList.instances.append(self)  # leak: InClassList container


class InDictionary(Page):
    def plant(self, window):
        BY_NUMBER[len(BY_NUMBER)] = self  # leak: InDictionary dictionary


class InCache(Page):
    def plant(self, window):
        self.get_title()

    @functools.lru_cache
    def get_title(self):
        return "title"


class HeldTwice(Page):
    def plant(self, window):
        window.model.connect("items-changed", self.on_event)  # leak: HeldTwice handler
        GLib.timeout_add_seconds(1000, self.on_event)  # leak: HeldTwice timeout


class InCycle(Page):
    def plant(self, window):
        self.button.connect("clicked", self.on_event)  # leak: InCycle handler
        cycles.append(self.weak_ref())


class PointedBackAt(Page):
    def plant(self, window):
        self.button.page = self  # leak: PointedBackAt attribute


class InOwnCallback(Page):
    def plant(self, window):
        add(self, Gtk.ListBox()).set_sort_func(self.on_event)  # leak: InOwnCallback callback


class InBinding(Page):
    def plant(self, window):
        window.bind_property("title", self, "name", 0, self.on_event)  # leak: InBinding binding


class SelfBound(Page):
    def plant(self, window):
        window.bind_property("title", self, "name", 0, self.on_event).unbind()
        self.bind_property("name", self.button, "name", 0, self.on_event)  # leak: SelfBound binding


class InLocalClass(Page):
    def plant(self, window):
        class Listener:
            def on_event(listener):
                self.on_event()

        window.pictures.append(Listener())  # leak: InLocalClass container


class PictureList(list):
    pass


class Current(Page):
    def plant(self, window):
        global current
        current = self  # leak: Current global


class Newest(Page):
    newest = None

    def plant(self, window):
        Newest.newest = self  # leak: Newest class_attribute


class Question(Gtk.Window):
    pass


class Preferences(Gtk.Window):
    pass


class Destroyed(Gtk.Window):
    pass


class Window(Gtk.ApplicationWindow):
    def __init__(self, app):
        super().__init__(application=app)
        self.model = Gio.ListStore()
        self.pipe, self.other_end = os.pipe()
        self.destroyed = []
        self.pictures = PictureList()
        self.box = Gtk.Box()
        self.set_child(self.box) if IS_GTK4 else self.add(self.box)

    def browse(self):
        for cls in Page.__subclasses__():
            for _ in range(N_EACH if IS_GTK4 or cls is not InAction else 0):
                page = cls(self)  # made: page
                self.box.remove(add(self.box, page))

        for _ in range(N_EACH):
            question = Question()  # made: Question
            question.present()
            question.set_visible(False)
            dialog = Destroyed()  # made: Destroyed
            self.destroyed.append(dialog)  # leak: Destroyed container
            dialog.destroy()

        self.preferences = Preferences()  # made: Preferences  # leak: Preferences attribute
        self.preferences.present()
        self.preferences.set_visible(False)


def activate(app):
    window = Window(app)
    window.present()
    window.browse()
    GLib.idle_add(window.close)


gc.disable()
app = Gtk.Application(flags=Gio.ApplicationFlags.NON_UNIQUE)
app.connect("activate", activate)
app.run([])
print(len(cycles), sum(ref() is not None for ref in cycles), "_gcobj_native" in sys.modules)
