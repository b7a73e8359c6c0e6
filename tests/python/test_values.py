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


@Gtk.Template(string="""<interface><template class="BoundPage" parent="GtkBox">
    <binding name="tooltip-text"><closure type="gchararray" function="describe"/></binding>
    <child><object class="GtkLabel">
      <binding name="label"><closure type="gchararray" function="describe">
        <lookup name="spacing">BoundPage</lookup>
      </closure></binding>
    </object></child></template></interface>""")
class BoundPage(Gtk.Box):
    __gtype_name__ = "BoundPage"

    @Gtk.Template.Callback()
    def describe(self, this, spacing=None):
        return f"spacing {spacing}"


def sorter_from_a_builder(page):
    builder = Gtk.Builder({"key": lambda item: page.note})
    builder.add_from_string("""<interface><object class="GtkStringSorter" id="sorter">
        <property name="expression"><closure type="gchararray" function="key"/></property>
        </object></interface>""")
    return builder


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


class Expressions(support.TestCase):
    def test_closures_that_a_template_binds(self):
        page = BoundPage()
        label, watch = page.get_first_child(), page.weak_ref()
        del page
        GcObj.collect()
        watch().set_spacing(3)
        self.assertEqual(label.get_label(), "spacing 3")
        del label
        self.assert_freed(watch)

    def test_the_closure_of_a_sorter(self):
        for keeps_builder in False, True:
            with self.subTest(keeps_builder=keeps_builder):
                page = Page()
                builder, watch = sorter_from_a_builder(page), page.weak_ref()
                sorter = page.sorter = builder.get_object("sorter")
                page.builder = builder if keeps_builder else None
                del page, builder
                GcObj.collect()
                self.assertEqual(sorter.compare(Page(), Page()), Gtk.Ordering.EQUAL)
                self.assertEqual(watch().note, "mine")
                del sorter
                self.assert_freed(watch)


if __name__ == "__main__":
    support.main()
