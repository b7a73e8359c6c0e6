"""Python objects inside GValues, cells and closures."""
import warnings
import weakref

import support

support.require_gtk()
from gi.repository import GcObj, GcObjGtk, Gdk, GObject, Gtk  # noqa: E402

GcObjGtk.init()
warnings.simplefilter("ignore", DeprecationWarning)


class Page(Gtk.Box):
    anything = GObject.Property(type=object)

    def __init__(self):
        super().__init__()
        self.note = "mine"


def in_a_list_store(content):
    store = Gtk.ListStore(str, object, object)
    store.append()
    store.append(["a", content, content])
    return store, lambda store: store[1][2]


def in_a_tree_store(content):
    store = Gtk.TreeStore(object)
    store.append(store.append(None), [content])
    return store, lambda store: store["0:0"][0]


def in_a_sorted_store(content):
    return Gtk.TreeModelSort(model=in_a_list_store(content)[0]), lambda model: model[1][1]


def in_a_value(content):
    return GObject.Value(GObject.TYPE_PYOBJECT, content), GObject.Value.get_value


def in_a_property(content):
    page = Page()
    page.set_property("anything", content)
    return page, lambda page: page.anything


class Witness:
    pass


def releases_its_contents(hold):
    """By counting alone. PyGObject 3.57 itself loses a reference for each cell."""
    content = Page()
    watch = content.weak_ref()
    with support.HEAP.inhibit():
        hold(content)
        del content
        return watch() is None


class Holders(support.TestCase):
    def check(self, hold, wrap, unwrap):
        page = Page()
        holder, read = hold(wrap(page))
        page.holder, page.witness = holder, Witness()
        watch, witness = page.weak_ref(), weakref.ref(page.witness)
        del page
        GcObj.collect()
        self.assertIs(unwrap(read(holder)).witness, witness())
        self.assertIs(watch().holder, holder)
        del holder
        GcObj.collect()
        self.assertEqual(watch() is None, releases_its_contents(hold))

    def test_a_python_object(self):
        for hold in in_a_list_store, in_a_tree_store, in_a_sorted_store, in_a_value, in_a_property:
            with self.subTest(hold.__name__):
                self.check(hold, lambda page: {"page": page}, lambda content: content["page"])
                self.check(hold, lambda page: page, lambda content: content)

    def test_a_gobject_in_a_value(self):
        def hold(page):
            value = GObject.Value(Page, page)
            value.wrapper = page  # from PyGObject 3.55 it would go, and no survey start here
            return value, GObject.Value.get_object

        self.check(hold, lambda page: page, lambda content: content)

    def test_the_content_of_a_drag_source(self):
        for gtype in Page, GObject.TYPE_PYOBJECT:
            page, source = Page(), Gtk.DragSource()
            source.set_content(Gdk.ContentProvider.new_for_value(GObject.Value(gtype, page)))
            page.add_controller(source)
            content, watch = source.get_content(), page.weak_ref()
            del page, source
            GcObj.collect()
            self.assertEqual(watch().note, "mine")
            del content
            self.assert_freed(watch)

    def test_a_row_that_outlives_its_store(self):
        page, row = Page(), {"note": "mine"}
        page.store = in_a_list_store(row)[0]
        page.myself = page
        watch = page.weak_ref()
        del page
        self.assert_freed(watch)
        self.assertEqual(row, {"note": "mine"})

    def test_a_collection_while_a_value_lets_go_of_its_contents(self):
        class Collecting:
            def __del__(self):
                GcObj.collect()

        page = Page()
        page.value = in_a_value([Collecting(), Collecting()])[0]
        page.value.unset()
        page.store = in_a_list_store([Collecting(), Collecting()])[0]
        page.store.clear()
        self.assertEqual(page.note, "mine")


if __name__ == "__main__":
    support.main()
