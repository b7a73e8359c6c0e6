"""Collections that start in a __del__, or while their thread has the GIL."""
import gc
import weakref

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

    def test_allocation_outside_gtk_traces_its_fields(self):
        store = Gio.ListStore()
        store.selection = Gtk.NoSelection(model=store)
        watch = store.weak_ref()
        del store
        allocate_a_lot()
        self.assertIsNone(watch())

    def test_del_allocates(self):
        self.remove_row(allocate_a_lot)

    def test_del_collects(self):
        self.remove_row(GcObj.collect)

    def test_del_of_a_plain_value_collects(self):
        store = Gtk.ListStore(GObject.Object, object)
        store.append([Item(int), Collecting()])
        GcObj.collect()
        store.clear()


class Collecting:
    def __del__(self):
        GcObj.collect()


class DyingWrapper(support.TestCase):
    """A survey finds its GObject, whose toggle reference would revive it."""

    def watch(self, wrapper):
        wrapper.attribute = None
        GcObj.watch(wrapper)
        return wrapper

    def test_a_weak_callback_collects(self):
        weakref.finalize(self.watch(GObject.Object()), GcObj.collect)

    def test_a_slot_collects(self):
        class Slotted(GObject.Object):
            __slots__ = ("slot",)

        self.watch(Slotted()).slot = Collecting()

    def test_it_waits_in_the_trashcan(self):
        head = None
        for _ in range(120):
            link = self.watch(Item(int))
            link.next, link.payload, head = head, Collecting(), link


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

    def test_a_watched_object_with_attributes(self):
        watched = Item(int)
        GcObj.watch(watched)
        Fixtures.toggle_when_finalized(watched, self.toggled)
        del watched

    def test_a_watched_object_that_python_collects(self):
        watched = Item(int)
        watched.itself = watched
        GcObj.watch(watched)
        Fixtures.toggle_when_finalized(watched, self.toggled)
        del watched
        gc.collect()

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
