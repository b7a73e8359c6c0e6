"""Collections that start in a __del__, or while their thread has the GIL."""
import ctypes
import threading

import support

support.require_gtk()
from gi.repository import GcObj, GcObjGtk, Gio, GObject, Gtk  # noqa: E402

Gtk.init()
GcObjGtk.init()


def allocate_a_lot():
    """Until one full collection has run from start to end."""
    end, kept = support.HEAP.props.full_collections + 2, []
    while support.HEAP.props.full_collections < end:
        kept.append(GcObj.Object())
        kept[-1].set_external_size(64 * 1024)


class Item(GObject.Object):
    def __init__(self, last_words):
        super().__init__()
        self.last_words = last_words

    def __del__(self):
        self.last_words()


class Removal(support.TestCase):
    def remove_row(self, last_words):
        store = Gtk.ListStore(GObject.Object, GObject.Object, GObject.Object)
        store.append([Item(int), Item(int), Item(last_words)])
        GcObj.collect()
        store.clear()

    def test_del_allocates(self):
        self.remove_row(allocate_a_lot)

    def test_del_collects(self):
        self.remove_row(GcObj.collect)

    def test_del_of_a_plain_value_collects(self):
        class Value:
            def __del__(self):
                GcObj.collect()

        store = Gtk.ListStore(GObject.Object, object)
        store.append([Item(int), Value()])
        GcObj.collect()
        store.clear()


if __name__ == "__main__":
    support.main()
