"""Collections that start in a __del__, or while their thread has the GIL."""
import support

support.require_gtk()
from gi.repository import Fixtures, GcObj, GcObjGtk, Gio, GObject, Gtk  # noqa: E402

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


class Gil(support.TestCase):
    """Each deadlocks if the collector keeps the GIL while it releases an object."""

    def setUp(self):
        super().setUp()
        self.toggled = Item(int)

    def test_a_constructor_collects(self):
        garbage = Fixtures.Node()
        garbage.props.next = garbage
        Fixtures.toggle_when_finalized(garbage, self.toggled)
        watch = garbage.weak_ref()
        del garbage
        allocate_a_lot()
        self.assertIsNone(watch())

    def test_the_value_of_a_weak_map(self):
        table, key, value = GcObj.WeakMap(), GObject.Object(), Gtk.NoSelection()
        value.set_model(Gio.ListStore())
        value.get_model().append(key)
        table[key] = value
        Fixtures.toggle_when_finalized(value, self.toggled)
        watch = value.weak_ref()
        del key, value
        self.assert_freed(watch)


if __name__ == "__main__":
    support.main()
