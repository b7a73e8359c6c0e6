"""Python subclasses of GcObj.Object, without watch_wrappers()."""
import gc
import os
import weakref

import support
from gi.repository import Fixtures, GcObj, Gio, GObject


class Node(GcObj.Object):
    next = GcObj.Property(type=GcObj.Object)
    payload = GcObj.Property(type=GObject.Object)
    model = GcObj.Property(type=Gio.ListModel)
    name = GcObj.Property(type=str, default="unnamed")
    weight = GcObj.Property(type=int, default=3)
    plain = GObject.Property(type=GObject.Object)
    poked = GObject.Signal(arg_types=(int,))

    def on_event(self, *args):
        self.seen = args[1:]


class Branch(Node):
    other_child = GcObj.Property(type=Node)
    fixed = GcObj.Property(type=Node, flags=GObject.ParamFlags.READWRITE
                           | GObject.ParamFlags.CONSTRUCT_ONLY)


class Logged(Node):
    def __init__(self, log, label):
        super().__init__()
        self.log = log
        self.label = label

    def do_dispose(self):
        self.log.append((self.label, self.next is not None))
        super().do_dispose()


class Properties(support.TestCase):
    def test_every_way_to_read_and_write_agrees(self):
        a, b = Node(), Node()
        node = Branch(next=a, other_child=b, name="x")
        self.assertEqual((node.next, node.props.other_child, node.get_property("name")),
                         (a, b, "x"))
        node.props.next = b
        node.set_property("other-child", None)
        node.name = None
        self.assertEqual((node.next, node.other_child, node.name), (b, None, None))

    def test_defaults(self):
        node = Node()
        self.assertEqual((node.next, node.name, node.weight), (None, "unnamed", 3))

    def test_notifies_only_a_change(self):
        node, other, seen = Node(), Node(), []
        node.connect("notify", lambda node, pspec: seen.append(pspec.name))
        node.next = other
        node.next = other
        node.set_property("next", other)
        node.props.name = "x"
        node.name = "x"
        node.weight = 4
        self.assertEqual(seen, ["next", "name", "weight"])

    def test_bindings(self):
        a, b, value = Node(), Node(), Node()
        a.bind_property("next", b, "next", GObject.BindingFlags.BIDIRECTIONAL)
        a.next = value
        self.assertIs(b.next, value)
        b.next = None
        self.assertIsNone(a.next)

    def test_a_wrong_value_changes_nothing(self):
        value = Node()
        node = Branch(next=value, fixed=value)
        for name, wrong in [("next", 1), ("next", GObject.Object()), ("model", Node()),
                            ("next", Node.__new__(Node)), ("fixed", Node())]:
            with self.subTest(name), self.assertRaises(TypeError):
                setattr(node, name, wrong)
        self.assertEqual((node.next, node.fixed, node.name), (value, value, "unnamed"))

    def test_use_before_init(self):
        with self.assertRaisesRegex(TypeError, "not initialized"):
            Node.__new__(Node).next = None

    def test_misdeclarations(self):
        with self.assertRaises((TypeError, RuntimeError)) as caught:
            type("Foreign", (GObject.Object,), {"next": GcObj.Property()})
        self.assertIn("not a GcObj.Object", str(caught.exception.__cause__ or caught.exception))
        with self.assertRaisesRegex(TypeError, "getter"):
            GcObj.Property()(lambda self: None)
        with self.assertRaisesRegex(TypeError, "default"):
            GcObj.Property(default=Node())
        self.assertRaisesRegex(TypeError, "tracer", GcObj.register_tracer, Node, print)
        with self.assertRaisesRegex(TypeError, "do_trace"):
            type("Tracing", (Node,), {"do_trace": lambda self, visitor: None})


class Collection(support.TestCase):
    def test_cycles_of_each_kind_of_edge(self):
        links = {
            "managed": lambda a, b: setattr(a, "next", b),
            "attribute": lambda a, b: setattr(a, "friend", b),
            "GObject.Property": lambda a, b: setattr(a, "plain", b),
            "handler": lambda a, b: a.connect("poked", b.on_event),
            "array": lambda a, b: (setattr(a, "model", GcObj.Array()), a.model.append(b)),
            "store": lambda a, b: (setattr(a, "model", Gio.ListStore()), a.model.append(b)),
        }
        for first in links:
            for second in links:
                with self.subTest(first=first, second=second):
                    a, b = Node(), Node()
                    links[first](a, b)
                    links[second](b, a)
                    watches = a.weak_ref(), b.weak_ref()
                    del b
                    GcObj.collect()
                    self.assertIsNotNone(watches[1]())
                    del a
                    self.assert_freed(*watches)

    def test_a_long_ring_that_alternates_between_the_heaps(self):
        first = last = Node()
        for _ in range(support.scaled(5000)):
            last.next = Node()
            last.next.more = [Node()]
            last = last.next.more[0]
        last.next = first
        del first, last
        GcObj.collect()
        self.assertEqual(support.HEAP.count_instances(Node), 0)

    def test_a_stored_object_keeps_its_attributes_and_handlers(self):
        root = Node(next=Node())
        root.next.note = "mine"
        root.next.connect("poked", root.next.on_event)
        GcObj.collect()
        gc.collect()
        root.next.emit("poked", 7)
        self.assertEqual((root.next.note, root.next.seen), ("mine", (7,)))

    def test_a_stored_object_keeps_its_class(self):
        root = Node(next=Branch(name="kept"))
        GcObj.collect()
        self.assertEqual((type(root.next), root.next.name), (Branch, "kept"))

    def test_an_object_that_was_never_stored_dies_at_once(self):
        log = []
        node = Logged(log, "a")
        node.next = Node()
        watch = node.weak_ref()
        del node
        self.assertEqual((log, watch()), ([("a", True)], None))

    def test_an_object_that_is_no_longer_stored_dies_with_its_wrapper(self):
        log = []
        node = Logged(log, "a")
        Node().next = node
        GcObj.collect()
        del node
        self.assertEqual(log, [("a", False)])

    def test_do_dispose_runs_once_and_referrers_first(self):
        log = []
        root = Node()
        root.next = root
        root.payload = Logged(log, "a")
        root.payload.next = Logged(log, "b")
        root.payload.next.next = Logged(log, "c")
        del root
        GcObj.collect()
        self.assertEqual(log, [("a", True), ("b", True), ("c", False)])

    def test_do_dispose_when_pythons_collector_finds_the_cycle(self):
        log = []
        node = Logged(log, "a")
        node.myself = node
        del node
        gc.collect()
        self.assertEqual(log, [("a", False)])

    def test_an_object_that_do_dispose_revives_keeps_its_attributes(self):
        revived = []

        class Phoenix(Node):
            def do_dispose(self):
                revived.append(self)

        node = Phoenix()
        node.next = node
        node.data = {"owner": node}
        del node
        GcObj.collect()
        self.assertIs(revived[0].data["owner"], revived[0])
        watch = weakref.ref(revived.pop())
        self.assert_freed(watch)
        self.assertEqual(revived, [])

    def test_in_idle_time(self):
        node = Node()
        node.next = node
        node.myself = node
        watch = node.weak_ref()
        del node
        support.spin_until(lambda: watch() is None)

    def test_an_inhibit_serves_one_block(self):
        inhibition = support.HEAP.inhibit()
        with inhibition:
            pass
        self.assertRaisesRegex(RuntimeError, "of its own", inhibition.__enter__)
        self.assertRaisesRegex(TypeError, "get_default", GcObj.Heap)

    def test_without_a_loop_or_a_request(self):
        # The collector hears of wrappers at Python's own collections, whose default pace varies.
        self.addCleanup(gc.set_threshold, *gc.get_threshold())
        gc.set_threshold(700)
        gc.enable()
        for _ in range(20000):
            node = Node()
            node.next = node
            node.myself = node
        self.assertLess(support.HEAP.count_instances(Node), 10000)


class Residents(support.TestCase):
    def test_a_type_written_in_c(self):
        a, b = Fixtures.Node(), Fixtures.Node()
        has_guests = ("guests" in os.environ.get("GCOBJ_DEBUG", "")
                      or "objects" in os.environ.get("GOBJECT_DEBUG", ""))
        self.assertEqual(a.is_resident(), not has_guests)
        a.props.next = b
        b.back = a
        watches = a.weak_ref(), b.weak_ref()
        del b
        GcObj.collect()
        self.assertIs(a.props.next.back, a)
        del a
        self.assert_freed(*watches)

    def test_a_subclass_of_one(self):
        class Derived(Fixtures.Node):
            previous = GcObj.Property()

            def do_dispose(self):
                log.append(self.previous.note)

        log = []
        a = Fixtures.Node()
        a.note = "mine"
        a.set_property("next", Derived(previous=a))
        watch = a.weak_ref()
        del a
        self.assert_freed(watch)
        self.assertEqual(log, ["mine"])


if __name__ == "__main__":
    support.main()
