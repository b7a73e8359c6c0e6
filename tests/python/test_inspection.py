"""Retaining paths, the census, assert_collected and snapshots from Python."""
import atexit
import functools
import json
import pathlib
import re
import tempfile
import threading
import weakref

import gi
import support
from gi.repository import GcObj, Gio, GLib, GObject

CACHE = {}


class Row(GObject.Object):
    def on_changed(self, *args):
        return GLib.SOURCE_CONTINUE


class Node(GcObj.Object):
    next = GcObj.Property(type=GObject.Object)


class Plain:
    pass


class Slotted:
    __slots__ = ("content",)


def lines(path):
    """The steps that hold the object, without addresses and without the wrappers' own lines."""
    text = re.sub(r" 0x[0-9a-f]+", "", str(path))
    steps = [line.strip().removeprefix("held by ") for line in text.splitlines()[1:]]
    return [step for step in steps if not step.endswith(" wrapper") or " of " in step]


class Case(support.TestCase):
    def tearDown(self):
        CACHE.clear()


class Paths(Case):
    def test_own_variables_are_no_answer(self):
        for make in Row, Node, Plain, Gio.Menu:
            first = second = make()
            self.assertIsNone(GcObj.find_retaining_path(first))
            self.assertIs(first, second)

    def test_variables_of_a_running_generator_are_no_answer(self):
        def generator():
            row = Row()
            yield GcObj.find_retaining_path(row)

        async def coroutine():
            row = Row()
            self.assertIsNone(GcObj.find_retaining_path(row))

        self.assertIsNone(next(generator()))
        self.assertRaises(StopIteration, coroutine().send, None)

    def test_a_suspended_generator_is_an_answer(self):
        def generator(row):
            yield

        row = Row()
        CACHE["waiting"] = generator(row)
        self.assertIn("generator", lines(GcObj.find_retaining_path(row))[0])

    def test_weak_reference_to_a_gobject(self):
        model = Gio.ListStore()
        model.append(Gio.Menu())
        path = GcObj.find_retaining_path(model[0].weak_ref())
        self.assertEqual(lines(path)[0], "item 0 of GListStore")

    def test_a_check_under_an_inhibit(self):
        node = Node()
        node.next = node
        with self.assertRaisesRegex(AssertionError, "waits for gc_heap_uninhibit"):
            with support.HEAP.inhibit(), GcObj.assert_collected(node):
                del node

    def test_a_check_that_is_never_made(self):
        with self.assertWarnsRegex(RuntimeWarning, "has not checked the Row"):
            GcObj.assert_collected(Row())

    def test_own_globals_are_no_answer(self):
        scope = {"GcObj": GcObj, "row": Row()}
        exec("path = GcObj.find_retaining_path(row)", scope)
        self.assertIsNone(scope["path"])
        self.assertEqual(lines(GcObj.find_retaining_path(scope["row"]))[0], 'key "row" of dict')

    def test_weak_reference_counts_variables(self):
        plain = Plain()
        ref = weakref.ref(plain)
        self.assertEqual(lines(GcObj.find_retaining_path(ref)),
                         ["1 reference that no tracer explains"])
        del plain
        self.assertIsNone(GcObj.find_retaining_path(ref))

    def test_containers_of_a_module(self):
        row = Row()
        CACHE["rows"] = Plain()
        CACHE["rows"].box = Slotted()
        CACHE["rows"].box.content = [None, (row,)]
        self.assertEqual(lines(GcObj.find_retaining_path(row))[:6], [
            "item 0 of tuple",
            "item 1 of list",
            'attribute "content" of Slotted',
            'attribute "box" of Plain',
            'key "rows" of dict',
            'attribute "CACHE" of dict __main__',
        ])

    def test_handler_of_a_model(self):
        row = Row()
        model = Gio.ListStore()
        model.connect("items-changed", row.on_changed)
        self.assertEqual(lines(GcObj.find_retaining_path(row)), [
            'attribute "__self__" of method Row.on_changed',
            'a handler for "items-changed" of GListStore',
            "1 reference that no tracer explains",
        ])

    def test_handler_of_an_object_without_a_wrapper(self):
        row = Row()
        Gio.Vfs.get_default().connect("notify::some-detail", row.on_changed)
        self.assertRegex(lines(GcObj.find_retaining_path(row))[-1],
                         r'^a handler for "notify::some-detail" of G\w*Vfs$')
        Gio.Vfs.get_default().disconnect_by_func(row.on_changed)

    def test_exit_handler(self):
        row = Row()
        atexit.register(row.on_changed)
        self.assertEqual(lines(GcObj.find_retaining_path(row))[1:], ["an atexit handler"])
        atexit.unregister(row.on_changed)

    def test_pending_call(self):
        row = Row()
        Gio.MemoryInputStream().read_bytes_async(1, 0, None, row.on_changed)
        self.assertEqual(lines(GcObj.find_retaining_path(row))[1:], ["a pending asynchronous call"])
        while GcObj.find_retaining_path(row):
            support.spin(5)

    def test_class_attribute_and_global(self):
        Plain.newest = Row()
        self.assertIn('("newest" is a class attribute)',
                      str(GcObj.find_retaining_path(Plain.newest)))
        CACHE["rows"] = Plain.newest
        del Plain.newest
        self.assertIn('("CACHE" is a global)', str(GcObj.find_retaining_path(CACHE.get("rows"))))

    def test_timeout(self):
        row = Row()
        source = GLib.timeout_add_seconds(1000, row.on_changed)
        self.assertEqual(lines(GcObj.find_retaining_path(row)), [
            'attribute "__self__" of method Row.on_changed',
            "a timeout",
        ])
        GLib.source_remove(source)
        self.assertIsNone(GcObj.find_retaining_path(row))

    def test_closure_and_partial(self):
        def capture(value):
            return lambda: value

        plain = Plain()
        callback = functools.partial(capture(plain))
        self.assertEqual(lines(GcObj.find_retaining_path(plain))[:4], [
            'attribute "cell_contents" of cell',
            "item 0 of tuple",
            f'attribute "__closure__" of function {callback.func.__qualname__}',
            'attribute "func" of functools.partial',
        ])

    def test_across_both_heaps_as_data(self):
        plain = Plain()
        root = Node(next=Gio.ListStore())
        root.next.append(Row())
        root.next.get_item(0).payload = plain

        path = GcObj.find_retaining_path(plain)
        links = [tuple(path.get_link(step)) for step in range(path.get_n_steps())]
        self.assertEqual(path.get_type_name(0), "Plain")
        # From 3.55 the row has no wrapper by now, and its attributes show as its dictionary's keys.
        kind = GcObj.LinkKind.ATTRIBUTE if gi.version_info < (3, 55) else GcObj.LinkKind.KEY
        self.assertEqual(links[1], (kind, "payload", -1))
        self.assertIn((GcObj.LinkKind.ELEMENT, None, 0), links)
        self.assertIn((GcObj.LinkKind.FIELD, "next", -1), links)
        self.assertEqual(path.get_address(len(links) - 1), id(root))
        self.assertEqual(path.get_n_root_refs(), 1)

    def test_in_the_middle_of_a_collection(self):
        row = Row()
        owners = [Node() for _ in range(20)]
        for owner in owners:
            owner.chain = [[[Plain()]]]
        owners[7].chain[0][0].append(row)

        # The survey's pins on the lists in between must not pass for roots.
        for _ in range(30):
            support.step_collection(1)
            path = GcObj.find_retaining_path(row)
            self.assertEqual(path.get_address(path.get_n_steps() - 1), id(owners))
            self.assertEqual(path.get_n_root_refs(), 1)

    def test_reference_from_c(self):
        row = Row()
        row._ref()
        self.assertEqual(lines(GcObj.find_retaining_path(row)),
                         ["1 reference that no tracer explains"])
        row._unref()

    def test_misuse(self):
        errors = []

        def ask():
            with self.assertRaisesRegex(RuntimeError, "its own thread") as caught:
                GcObj.find_retaining_path(Plain())
            errors.append(caught.exception)

        thread = threading.Thread(target=ask)
        thread.start()
        thread.join()
        self.assertEqual(len(errors), 1)
        with self.assertRaisesRegex(TypeError, "int"):
            GcObj.find_retaining_path(7)
        with self.assertRaisesRegex(TypeError, "not initialized"):
            GcObj.find_retaining_path(Row.__new__(Row))


class AssertCollected(Case):
    def test_cycles_pass(self):
        for make in Row, Node, Plain:
            target = make()
            target.itself = target
            ref = weakref.ref(target)
            with GcObj.assert_collected(target):
                del target
            self.assertIsNone(ref())

    def test_failure_gives_the_path(self):
        for make in Row, Node, Plain:
            CACHE["kept"] = make()
            with self.assertRaisesRegex(AssertionError, 'held by key "kept" of dict'):
                with GcObj.assert_collected(CACHE["kept"]):
                    pass

    def test_forgotten_variable_fails(self):
        row = Row()
        with self.assertRaisesRegex(AssertionError, "1 reference that no tracer explains"):
            with GcObj.assert_collected(row):
                pass

    def test_object_that_outlives_its_wrapper_fails(self):
        store = Gio.ListStore()
        store.append(Gio.Menu())
        with self.assertRaisesRegex(AssertionError, "item 0 of GListStore"):
            with GcObj.assert_collected(store.get_item(0)):
                pass

    def test_disposed_is_not_collected(self):
        CACHE["kept"] = Row()
        with self.assertRaisesRegex(AssertionError, '"kept"'):
            with GcObj.assert_collected(CACHE["kept"]):
                CACHE["kept"].run_dispose()

    def test_exception_in_the_block_goes_first(self):
        row = Row()
        with self.assertRaises(KeyError):
            with GcObj.assert_collected(row):
                raise KeyError


class Census(Case):
    def test_counts_the_live(self):
        CACHE["live"] = [Node(next=Node()), Slotted(), Slotted(), Slotted()]
        dead = Node()
        dead.next = dead
        del dead

        census = GcObj.take_census()
        self.assertEqual(census[Node.__gtype__.name][0], 2)
        self.assertEqual(census["Slotted"], (3, 3 * Slotted.__basicsize__))
        sizes = [size for _, size in census.values()]
        self.assertEqual(sizes, sorted(sizes, reverse=True))

    def test_signal_and_statistics(self):
        heap = GcObj.Heap.get_default()
        kinds = []
        before = heap.props.young_collections
        handler = heap.connect("collected", lambda heap, kind: kinds.append(kind))
        heap.collect(GcObj.CollectKind.YOUNG)
        heap.disconnect(handler)
        self.assertEqual(kinds, [GcObj.CollectKind.YOUNG])
        self.assertEqual(heap.props.young_collections, before + 1)


class Snapshots(Case):
    def setUp(self):
        directory = tempfile.TemporaryDirectory()
        self.addCleanup(directory.cleanup)
        self.path = pathlib.Path(directory.name) / "python.heapsnapshot"

    def write(self, **options):
        GcObj.write_snapshot(self.path, **options)
        return json.loads(self.path.read_text())

    def test_keys_are_left_out_unless_asked_for(self):
        CACHE["a secret key"] = Row()
        CACHE["a secret key"].some_attribute = [Plain()]
        CACHE["lone \ud800"] = Plain()

        strings = self.write()["strings"]
        self.assertIn("some_attribute", strings)
        self.assertNotIn("a secret key", strings)
        self.assertIn("a secret key", self.write(strings=True)["strings"])

    def test_ids_are_stable(self):
        def find_id(snapshot):
            name = snapshot["strings"].index("Slotted")
            return snapshot["nodes"][snapshot["nodes"][1::7].index(name) * 7 + 2]

        CACHE["kept"] = Slotted()
        self.assertEqual(find_id(self.write()), find_id(self.write()))

    def test_failure_raises(self):
        with self.assertRaises(GLib.Error) as caught:
            GcObj.write_snapshot(self.path / "below")
        self.assertTrue(caught.exception.matches(Gio.io_error_quark(), Gio.IOErrorEnum.NOT_FOUND))


if __name__ == "__main__":
    support.main()
