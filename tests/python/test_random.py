"""A seeded random program over Python objects, widgets and GcObjects, against a shadow graph."""
import functools
import gc
import itertools
import weakref

import support

support.require_gtk()
from gi.repository import GcObj, GcObjGtk, Gio, GObject, Gtk  # noqa: E402

GcObjGtk.init()


class Plain:
    pass


class Foreign(GObject.Object):
    pass


class Managed(GcObj.Object):
    field = GcObj.Property()


class Widget(Gtk.Box):
    pass


def answer(found, target, *args):
    found.append(target)
    return True


class Program:
    """The shadow maps each node's number to its edges: {label: (target's number, read, undo)}.

    Nothing here refers to a node but the roots. The rest are reached by reading real edges, which
    is what proves that they are whole.
    """

    def __init__(self, random):
        self.random = random
        self.roots = {}
        self.edges = {}
        self.watches = {}
        self.found = []
        self.numbers = itertools.count()

    def create(self):
        node = self.random.choice([Plain, Foreign, Managed, Managed, Widget, Widget, Gio.ListStore,
                                   GcObj.Array, Gtk.CustomFilter])()
        node.number = next(self.numbers)
        self.roots[node.number] = node
        self.edges[node.number] = {}
        self.watches[node.number] = (weakref.ref(node) if isinstance(node, Plain)
                                     else node.weak_ref())

    def walk(self):
        reached, stack = dict(self.roots), list(self.roots.values())
        while stack:
            node = stack.pop()
            for number, read, _ in self.edges[node.number].values():
                target = read(node)
                assert target.number == number
                if number not in reached:
                    reached[number] = target
                    stack.append(target)
        return reached

    def by_calling(self, trigger):
        def read(node):
            self.found.clear()
            trigger(node)
            return self.found.pop()

        return read

    def link(self, node, target):
        """Makes an edge of a kind that suits the two, and returns its label, read and undo."""
        name = f"edge{self.random.randrange(3)}"
        callback = functools.partial(answer, self.found, target)
        is_object, choice = isinstance(target, GObject.Object), self.random.random()
        if choice < 0.2 and isinstance(node, GObject.Object):
            self.unlink(node, "handler")
            handler = node.connect("notify::edge", callback)
            pspec = Managed.props.field
            return ("handler", self.by_calling(lambda n: n.emit("notify::edge", pspec)),
                    lambda n: n.disconnect(handler))
        if choice < 0.8 and isinstance(node, Gtk.CustomFilter):
            node.set_filter_func(callback)
            return ("callback", self.by_calling(lambda n: n.match(n)),
                    lambda n: n.set_filter_func(None))
        if choice < 0.8 and isinstance(node, Managed) and is_object:
            node.field = target
            return "field", lambda n: n.field, lambda n: setattr(n, "field", None)
        if choice < 0.8 and isinstance(node, Gio.ListModel) and is_object:
            node[:] = [target]
            return "item", lambda n: n[0], lambda n: n.remove(0)
        if (isinstance(node, Widget) and isinstance(target, Widget) and target is not node
                and target.get_parent() is None and not node.is_ancestor(target)):
            self.unlink(node, "child")
            node.append(target)
            return "child", Widget.get_first_child, lambda n: n.remove(n.get_first_child())
        setattr(node, name, {"a": [target] + [None] * self.random.choice([0, 0, 100])})
        return name, lambda n: getattr(n, name)["a"][0], lambda n: delattr(n, name)

    def unlink(self, node, label):
        if label in self.edges[node.number]:
            self.edges[node.number].pop(label)[2](node)

    def mutate(self):
        nodes = list(self.walk().values())
        choice = self.random.random()
        if choice < 0.2 or not nodes:
            self.create()
            return

        node, target = self.random.choices(nodes, k=2)
        if choice < 0.7:
            label, read, undo = self.link(node, target)
            self.edges[node.number][label] = target.number, read, undo
        elif choice < 0.74 and self.edges[node.number]:
            self.unlink(node, self.random.choice(list(self.edges[node.number])))
        elif choice < 0.78:
            self.roots[node.number] = node
        else:
            del self.roots[self.random.choice(list(self.roots))]

    def survivors(self):
        return {number for number, watch in self.watches.items() if watch() is not None}


class Random(support.TestCase):
    def test_against_a_shadow_graph(self):
        random = support.seeded_random()
        for _ in range(support.scaled(20)):
            program = Program(random)
            gc.set_threshold(random.choice([10, 700]))
            random.choice([gc.enable, gc.disable])()
            for _ in range(400):
                program.mutate()
                if random.random() < 0.3:
                    support.step_collection(random.randrange(1, 4))
                if random.random() < 0.02:
                    self.check_exact(program)
            program.roots.clear()
            self.check_exact(program)

    def test_with_partial_surveys(self):
        random = support.seeded_random()
        for _ in range(support.scaled(12)):
            program = Program(random)
            support.Fixtures.pick_small_thresholds(random.getrandbits(32))
            for _ in range(400):
                program.mutate()
                for _ in range(random.choice([0, 0, 1, 3, 40])):
                    support.Fixtures.step_in_idle_time(random.random() < 0.3)
                if random.random() < 0.01:
                    self.check_exact(program)
            program.roots.clear()
            self.check_exact(program)

    def check_exact(self, program):
        # An object that is half-way through its teardown still holds things, but is no survivor, so
        # its end would not count as progress below.
        GcObj.collect()

        # A dead cycle of Python objects alone is for Python's collector, with all that it holds.
        reachable, previous = set(program.walk()), None
        while (survivors := program.survivors()) != previous:
            previous = survivors
            gc.collect()
            GcObj.collect()
        self.assertEqual(survivors, reachable)


if __name__ == "__main__":
    support.main()
