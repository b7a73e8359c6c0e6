"""GcObjGtk.init(weak_handlers=True)."""
import support

support.require_gtk()
from gi.repository import GcObj, GcObjGtk, Gtk  # noqa: E402
from weak_handlers import Emitter, Page, WeakHandlers, put  # noqa: E402, F401

EMITTER = Emitter()


def close_page(page):
    window = Gtk.Window()
    put(window, page)
    put(window, None)
    window.destroy()
    return page.weak_ref()


def connect_page():
    page = Page()
    EMITTER.connect("poked", page.on_event)
    return page.weak_ref()


GcObjGtk.init()
BY_DEFAULT = close_page(connect_page()())
GcObj.collect()
WAS_KEPT_BY_DEFAULT = BY_DEFAULT() is not None
EARLY = connect_page()
GcObjGtk.init(weak_handlers=True)
GcObjGtk.init()


class Switch(support.TestCase):
    def test_it_is_off_by_default(self):
        self.assertTrue(WAS_KEPT_BY_DEFAULT)

    def test_a_handler_from_before(self):
        self.assert_freed(close_page(EARLY()))


if __name__ == "__main__":
    support.main()
