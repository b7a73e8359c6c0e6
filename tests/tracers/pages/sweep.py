"""Makes a use, as pagetests.py takes them, of every class in a library.

Each writable object property gets a sample, and the samples and all the widgets inside are tied.
"""
import functools

import pagetests  # noqa: F401 (selects GTK 4)
from gi.repository import Gdk, Gio, GObject, Gtk


class Paintable(GObject.Object, Gdk.Paintable):
    def do_snapshot(self, snapshot, width, height):
        pass


SAMPLES = {
    "GIcon": lambda: Gio.ThemedIcon.new("list-add-symbolic"),
    "GListModel": lambda: Gtk.StringList.new(["a", "b"]),
    "GMenuModel": Gio.Menu,
    "GdkPaintable": Paintable,
    "GtkAdjustment": Gtk.Adjustment,
    "GtkListItemFactory": Gtk.SignalListItemFactory,
    "GtkPopover": Gtk.Popover,
    "GtkWidget": Gtk.Button,
}

# These choose among what the object holds already, or name a widget elsewhere.
SELECTORS = {"visible-child", "visible-page", "default-widget", "focus-widget"}


def walk(widget):
    yield widget
    for child in widget:
        yield from walk(child)


def fill(cls, samples, arguments, tie):
    values = {}
    for pspec in cls.list_properties():
        make = samples.get(pspec.value_type.name)
        is_own = pspec.owner_type.pytype.__module__ == cls.__module__
        if (make and pspec.flags & GObject.ParamFlags.WRITABLE and pspec.name not in SELECTORS
                and (is_own or pspec.name.endswith("adjustment"))):
            values[pspec.name] = make()
    values = {name: value for name, value in {**values, **arguments()}.items() if value is not None}

    made = tie(cls(**values))
    # Some properties take no reference.
    made.samples = [tie(value) for value in values.values() if isinstance(value, GObject.Object)]
    if isinstance(made, Gtk.Widget):
        for widget in list(walk(made))[1:]:
            if widget not in made.samples:
                tie(widget)
    return made


def list_classes(namespace):
    classes = (getattr(namespace, name) for name in dir(namespace) if name[0].isupper())
    return [cls for cls in classes if isinstance(cls, type) and issubclass(cls, GObject.Object)
            and not cls.__gtype__.is_abstract()]


def make_uses(namespace, samples, arguments, left_out):
    """`arguments` gives, by class, more properties, or None for one that must stay unset."""
    return {cls.__name__: functools.partial(fill, cls, {**SAMPLES, **samples},
                                            arguments.get(cls.__name__, dict))
            for cls in list_classes(namespace) if cls.__name__ not in left_out}
