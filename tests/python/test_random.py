"""A seeded random program over Python objects, widgets and GcObjects, against a shadow graph.

It runs partly inside handlers and nested loops, beside a worker that has a program of its own.
"""
import concurrent.futures
import functools
import gc
import itertools
import random as random_module
import warnings
import weakref

import support

support.require_gtk()
from gi.repository import GcObj, GcObjGtk, Gio, GLib, GObject, Gtk  # noqa: E402

GcObjGtk.init()
Adw = support.import_if_installed("Adw-1")
warnings.simplefilter("ignore", DeprecationWarning)


class Plain:
    pass


class Foreign(GObject.Object):
    pass


class Managed(GcObj.Object):
    field = GcObj.Property()


class Widget(Gtk.Box):
    pass


ANY_THREAD_KINDS = [Plain, Foreign, Managed, Managed, Gio.ListStore, GcObj.Array]
KINDS = [*ANY_THREAD_KINDS, Widget, Widget, Gtk.CustomFilter, lambda: Gtk.ListStore(object)]
if Adw:
    Adw.init()
    ANIMATED = Gtk.Label()
    KINDS += [Adw.Bin, Adw.ViewStack, lambda: Adw.TimedAnimation.new(
        ANIMATED, 0, 1, 100, Adw.CallbackAnimationTarget.new(float))]


def is_adwaitas(node, class_name):
    return Adw is not None and isinstance(node, getattr(Adw, class_name))


def can_adopt(parent, child):
    return (isinstance(parent, Gtk.Widget) and isinstance(child, Gtk.Widget) and child is not parent
            and child.get_parent() is None and not parent.is_ancestor(child))


def answer(found, target, *args):
    found.append(target)
    return True


class Program:
    """The shadow maps each node's number to its edges: {label: (target's number, read, undo)}.

    Nothing here refers to a node but the roots. The rest are reached by reading real edges, which
    is what proves that they are whole.
    """

    def __init__(self, random, kinds):
        self.random = random
        self.kinds = kinds
        self.roots = {}
        self.edges = {}
        self.watches = {}
        self.found = []
        self.numbers = itertools.count()

    def create(self):
        node = self.random.choice(self.kinds)()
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
            trigger(node)
            target = self.found[0]
            self.found.clear()
            return target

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
        if choice < 0.8 and isinstance(node, Gtk.ListStore):
            node.clear()
            node.set_value(node.append(), 0, [target])
            return "cell", lambda n: n[0][0][0], lambda n: n.clear()
        if choice < 0.8 and is_adwaitas(node, "Animation"):
            node.set_target(Adw.CallbackAnimationTarget.new(callback))
            return ("target", self.by_calling(lambda n: (n.reset(), n.skip())),
                    lambda n: n.set_target(Adw.CallbackAnimationTarget.new(float)))
        if can_adopt(node, target):
            self.unlink(node, "child")
            if is_adwaitas(node, "Bin"):
                node.set_child(target)
                return "child", Adw.Bin.get_child, lambda n: n.set_child(None)
            (node.add if is_adwaitas(node, "ViewStack") else node.append)(target)
            return "child", Widget.get_first_child, lambda n: n.remove(n.get_first_child())
        if choice > 0.8 and isinstance(node, Managed):
            setattr(node, name, GObject.Value(GObject.TYPE_PYOBJECT, [target]))
            return name, lambda n: getattr(n, name).get_value()[0], lambda n: delattr(n, name)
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


def in_a_nested_loop(job):
    """With GTK on the stack, as under a modal dialog."""
    def run():
        try:
            job()
        finally:
            loop.quit()

    loop, button = GLib.MainLoop(), Gtk.Button()
    button.connect("clicked", lambda button: loop.run())
    GLib.idle_add(run)
    button.emit("clicked")


class Random(support.TestCase):
    def test_against_a_shadow_graph(self):
        random = support.seeded_random()
        for _ in range(support.scaled(15)):
            program = Program(random, KINDS)
            gc.set_threshold(random.choice([10, 700]))
            random.choice([gc.enable, gc.disable])()
            for _ in range(8):
                burst = functools.partial(self.run_burst, program)
                random.choice([lambda job: job(), in_a_nested_loop, self.beside_a_worker])(burst)
                self.check_exact(program)
            program.roots.clear()
            self.check_exact(program)

    def test_with_partial_surveys(self):
        random = support.seeded_random()
        for _ in range(support.scaled(12)):
            program = Program(random, KINDS)
            support.Fixtures.pick_small_thresholds(random.getrandbits(32))
            for _ in range(400):
                program.mutate()
                for _ in range(random.choice([0, 0, 1, 3, 40])):
                    support.Fixtures.step_in_idle_time(random.random() < 0.3)
                if random.random() < 0.01:
                    self.check_exact(program)
            program.roots.clear()
            self.check_exact(program)

    def run_burst(self, program):
        for _ in range(50):
            program.mutate()
            if program.random.random() < 0.3:
                support.step_collection(program.random.randrange(1, 4))
            if program.random.random() < 0.01:
                GcObj.collect()

    def beside_a_worker(self, burst):
        def work():
            for _ in range(100):
                other.mutate()

        other = Program(random_module.Random(burst.args[0].random.random()), ANY_THREAD_KINDS)
        with concurrent.futures.ThreadPoolExecutor(1) as pool:
            outcome = pool.submit(work)
            burst()
            while not outcome.done():
                support.step_collection(1)
        outcome.result()
        self.check_exact(other)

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
