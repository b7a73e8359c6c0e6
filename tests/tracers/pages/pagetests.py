"""Tests for a table of small pages, each of which shows one use of a library's type.

A use is a function that builds a widget, and passes some of the objects in it through `tie`. Each
tied object then refers to the page around the widget, so one reference that the tracers miss keeps
the page, and one that they count twice frees it under whoever holds the object.
"""
import functools

import support

support.require_gtk()
from gi.repository import GcObj, GcObjGtk, GObject, Gtk  # noqa: E402

GcObjGtk.init()
Gtk.Settings.get_default().props.gtk_enable_animations = False
MAX_HELD = 6  # of a use's tied objects
POKED = GObject.param_spec_boolean("poked", "", "", False, GObject.ParamFlags.READABLE)


def then(thing, method, *args):
    getattr(thing, method)(*args)
    return thing


def with_part(thing, getter, tie):
    tie(getattr(thing, getter)())
    return thing


def box(*children):
    result = Gtk.Box(orientation=Gtk.Orientation.VERTICAL)
    for child in children:
        result.append(child)
    return result


def by_handler(thing, page):
    thing.connect("notify::poked", page.on_poked)


def by_attribute(thing, page):
    thing.page = page


def not_at_all(thing, page):
    pass


class Page(Gtk.Box):
    """A use that gives no widget, or a window, is kept in an attribute."""

    def __init__(self, use, refer):
        super().__init__()
        self.pokes = 0
        self.tied = []

        def tie(thing):
            refer(thing, self)
            self.tied.append(thing.weak_ref())
            return thing

        made = use(tie)
        if isinstance(made, Gtk.Window):
            self.windows = [made]
        elif isinstance(made, Gtk.Widget) and not hasattr(made, "present"):
            self.append(made)
        else:
            self.content = made

    def on_poked(self, thing, pspec):
        self.pokes += 1


@functools.cache
def get_window():
    return then(Gtk.Window(default_width=600, default_height=400), "present")


def show(pages):
    window, overlay = get_window(), Gtk.Overlay()
    for page in pages:
        overlay.add_overlay(page)
    window.set_child(overlay)
    support.wait_for_frame(window)
    window.set_focus(None)
    window.set_child(None)
    for page in pages:
        overlay.remove_overlay(page)
    support.wait_for_frame(window)


def make_pages(uses, refer, is_shown):
    pages = {name: Page(use, refer) for name, use in uses.items()}
    windows = [window for page in pages.values() for window in getattr(page, "windows", ())]
    if is_shown:
        show(pages.values())
        for window in windows:
            support.wait_for_frame(then(window, "present"))
    for window in windows:
        window.destroy()
    return pages


def settle():
    """Widgets are held for a moment by idles of their own."""
    for _ in range(2):
        support.wait_for_frame(get_window())
        GcObj.collect()


def explain(watches):
    return [str(GcObj.find_retaining_path(watch)) for watch in watches if watch() is not None]


def drop(uses, lost, refer, is_shown):
    """For each use, why its page is left, and why its tied objects are."""
    watches = {name: (page.weak_ref(), [] if name in lost else page.tied)
               for name, page in make_pages(uses, refer, is_shown).items()}
    settle()
    return {name: (explain([page]), explain(tied)) for name, (page, tied) in watches.items()}


def hold(uses):
    """For each use, the tied objects that did not keep their page while they alone were held."""
    faults, index = {name: [] for name in uses}, 0
    while uses and index < MAX_HELD:
        held = {name: (page.weak_ref(), page.tied[index](), len(page.tied))
                for name, page in make_pages(uses, by_handler, is_shown=False).items()}
        GcObj.collect()
        for name, (page, thing, _) in held.items():
            thing.emit("notify::poked", POKED)
            if page() is None or page().pokes != 1:
                faults[name].append(repr(thing))
        index += 1
        uses = {name: use for name, use in uses.items() if index < held[name][2]}
    return faults


def make_tests(uses, lost=()):
    """A test case. In the uses named in `lost`, the library may never release a tied object.

    Collections are what costs, so all the pages go through each of them together.
    """
    dropped = functools.cache(functools.partial(drop, uses, lost))
    held = functools.cache(functools.partial(hold, uses))

    def is_freed(refer, is_shown):
        def test(self, name):
            page, tied = dropped(refer, is_shown)[name]
            self.assertFalse(page, "\n".join(page))
            self.assertFalse(tied, "\n".join(tied))
        return test

    def is_kept(self, name):
        self.assertEqual(held()[name], [])

    checks = {"unshown": is_freed(by_handler, False), "shown": is_freed(by_handler, True),
              "attributes": is_freed(by_attribute, False), "held": is_kept}
    tests = {f"test_{kind}_{name}": functools.partialmethod(check, name)
             for kind, check in checks.items() for name in uses}
    return type("Pages", (support.TestCase,), {**tests, "__module__": "pages"})
