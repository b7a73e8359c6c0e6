"""Pages with large models, collected in idle time one smallest step after another."""
import weakref

import support

support.require_gtk()
from gi.repository import Fixtures, GcObj, GcObjGtk, Gio, GObject, Gtk  # noqa: E402

GcObjGtk.init()

N_ITEMS = 700 if support.STRESS else 2200


class Item(GObject.Object):
    def __init__(self):
        super().__init__()
        self.details = {"plays": [0]}


class Page(Gtk.Box):
    def __init__(self, model=None):
        super().__init__()
        self.model = model
        button = Gtk.Button()
        button.connect("clicked", self.on_clicked)
        self.append(button)

    def on_clicked(self, button):
        pass


def new_store(items):
    store = Gio.ListStore()
    store.splice(0, 0, items)
    return store


def new_tree(items):
    for number, item in enumerate(items):
        item.children = items[number * 8 + 1:number * 8 + 9]
    return items[0]


MODELS = {
    "store": new_store,
    "list": list,
    "tuple": tuple,
    "set": set,
    "keys": dict.fromkeys,
    "values": lambda items: dict(enumerate(items)),
    "nested": lambda items: [{"items": items}] + [None] * 600,
    "tree": new_tree,
}


class Large(support.TestCase):
    def setUp(self):
        super().setUp()
        self.n_freed = 0

    def count_death(self, *args):
        self.n_freed += 1

    def new_items(self):
        items = [Item() for _ in range(N_ITEMS)]
        for item in items:
            weakref.finalize(item, self.count_death)
        return items

    def collect(self, is_whole):
        """Returns the most that one step has freed."""
        most, goes_on = 0, True
        while goes_on:
            before = self.n_freed
            goes_on = Fixtures.step_in_idle_time(is_whole)
            most = max(most, self.n_freed - before)
        return most

    def test_a_model_goes_in_slices(self):
        for name, build in MODELS.items():
            for is_whole in False, True:
                with self.subTest(name, is_whole=is_whole):
                    page = Page(build(self.new_items()))
                    GcObj.collect()
                    self.n_freed = 0
                    del page
                    most = self.collect(is_whole)
                    self.assertEqual(self.n_freed, N_ITEMS)
                    # The top of a tree is confirmed, which clears its weak references together.
                    self.assertLess(most, 700 if name == "tree" else 10)

    def test_a_model_that_is_held_stays_whole(self):
        for name, build in MODELS.items():
            with self.subTest(name):
                model = build(self.new_items())
                watch = Page(model).weak_ref()
                self.collect(False)
                self.collect(False)
                self.assertIsNone(watch())
                self.assertEqual(self.n_freed, 0)
                del model
                self.n_freed -= N_ITEMS
                self.assertEqual(self.n_freed, 0)

    def test_items_that_point_back(self):
        for name, build in MODELS.items():
            with self.subTest(name):
                items = self.new_items()
                page = Page(build(items))
                for item in items:
                    item.page = page
                GcObj.collect()
                self.n_freed = 0
                del items, page
                self.collect(True)
                self.assertEqual(self.n_freed, 0)
                del item
                self.collect(True)
                self.assertEqual(self.n_freed, N_ITEMS)

    def test_rows_go_in_slices(self):
        for new_row in Gtk.Label, Page:
            with self.subTest(new_row.__name__):
                page, watches = Page(), []
                for _ in range(N_ITEMS):
                    page.append(new_row())
                    watches.append(page.get_last_child().weak_ref(self.count_death))
                GcObj.collect()
                self.n_freed = 0
                del page
                most = self.collect(False)
                self.assertEqual(self.n_freed, N_ITEMS)
                self.assertLess(most, 10)

    def test_a_page_that_leaves_its_window(self):
        model = new_store(self.new_items())
        window = Gtk.Window(child=Page(model), visible=True)
        watch = window.get_child().weak_ref()
        GcObj.collect()
        for _ in range(6):
            self.collect(False)
        self.assertIsNotNone(watch())

        window.set_child(None)
        support.wait_for_frame(window)
        self.collect(False)
        self.assertIsNone(watch())
        self.assertEqual(len(model), N_ITEMS)
        window.destroy()

    def test_wrappers_that_are_made_during_a_teardown_are_counted(self):
        class Making(Page):
            def __del__(self):
                counted.append(Fixtures.get_allocated())
                made.extend(GObject.Object() for _ in range(100))

        made, counted = [], []
        for _ in range(200):  # it looks only so often
            GcObj.collect()
            Making()
            self.collect(True)
            if Fixtures.get_allocated() - counted.pop() >= 100 * 1024:
                return
        self.fail("only a survey counts them")


if __name__ == "__main__":
    support.main()
