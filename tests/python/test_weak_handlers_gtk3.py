"""GcObjGtk3.init(weak_handlers=True)."""
import gi
import support

gi.require_version("Gtk", "3.0")
gi.require_version("GcObjGtk3", "1.0")
from gi.repository import GcObj, GcObjGtk3, Gtk  # noqa: E402
from weak_handlers import Emitter, WeakHandlers, ignore  # noqa: E402, F401

GcObjGtk3.init(weak_handlers=True)


class Menus(support.TestCase):
    def test_a_menus_own_window_does_not_count(self):
        emitter, menu, item = Emitter(), Gtk.Menu(), Gtk.MenuItem()
        menu.append(item)
        menu.realize()
        handler_id = emitter.connect("poked", ignore, menu, item)
        del menu, item
        GcObj.collect()
        self.assertTrue(emitter.handler_is_connected(handler_id))


if __name__ == "__main__":
    support.main()
