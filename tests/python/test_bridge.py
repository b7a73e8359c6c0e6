"""Cycles between Python's heap and stock GObjects, without GTK."""
import collections
import dataclasses
import functools
import gc
import tempfile
import types
import warnings
import weakref

import support
from gi.repository import GcObj, Gio, GLib, GObject

GcObj.watch_wrappers()


class Item(GObject.Object):
    count = GObject.Property(type=int)
    anything = GObject.Property(type=object)
    poked = GObject.Signal()


class Owner(GObject.Object):
    """Owns an item through C, so that Python's collector cannot see a cycle through the item."""

    def __init__(self):
        super().__init__()
        self.note = "mine"
        self.store = Gio.ListStore()
        self.store.append(Item())

    def on_event(self, *args):
        self.seen = self.note


class Slotted:
    __slots__ = ("value",)


with warnings.catch_warnings():
    warnings.simplefilter("ignore")  # newer versions of PyGObject advise against it

    class SlottedItem(Item):
        __slots__ = ("value",)


@dataclasses.dataclass
class Record:
    value: object


def with_value(holder, value):
    holder.value = value
    return holder


def suspended(value):
    yield
    yield value


def of_a_local_class(value):
    class Local:
        def get(self):
            return value

    return Local()


def in_a_python_cycle(value):
    ring = [value]
    ring.append(ring)
    return ring


HOLDERS = {
    "itself": lambda owner: owner,
    "nested containers": lambda owner: {"a": [({owner}, 1)], "b": 2},
    "key": lambda owner: {owner: 1},
    "deque": lambda owner: collections.deque([owner]),
    "ordered dict": lambda owner: collections.OrderedDict(a=owner),
    "namespace": lambda owner: types.SimpleNamespace(a=owner),
    "dataclass": Record,
    "slots": lambda owner: with_value(Slotted(), owner),
    "slots of a wrapper": lambda owner: with_value(SlottedItem(), owner),
    "bound method": lambda owner: owner.on_event,
    "builtin method": lambda owner: owner.emit,
    "introspected method": lambda owner: owner.notify,
    "introspected method in a tuple": lambda owner: (owner.notify, 1),
    "props": lambda owner: owner.props,
    "closure": lambda owner: lambda: owner,
    "default argument": lambda owner: lambda a=owner, *, b=owner: None,
    "partial": lambda owner: functools.partial(print, a=owner),
    "generator": suspended,
    "local class": of_a_local_class,
    "python cycle": in_a_python_cycle,
}

CONNECTIONS = {
    "connect": lambda item, owner: item.connect("poked", owner.on_event),
    "connect_after": lambda item, owner: item.connect_after("poked", owner.on_event),
    "user data": lambda item, owner: item.connect("poked", lambda _, o: o.on_event(), owner),
    "connect_object": lambda item, owner: item.connect_object("poked", Owner.on_event, owner),
    "connect_object_after":
        lambda item, owner: item.connect_object_after("poked", Owner.on_event, owner),
    "connect_data": lambda item, owner: item.connect_data(
        "poked", Owner.on_event, owner, connect_flags=GObject.ConnectFlags.SWAPPED),
    "notify": lambda item, owner: item.connect("notify::count", owner.on_event),
    "transform": lambda item, owner: item.bind_property(
        "count", with_value(owner, Item()).value, "count", 0, owner.on_event),
    "transform's user data": lambda item, owner: item.bind_property(
        "count", with_value(owner, Item()).value, "count", 0,
        lambda binding, value, o: o.on_event(), None, owner),
    "reverse transform": lambda item, owner: with_value(owner, Item()).value.bind_property(
        "count", item, "count", GObject.BindingFlags.BIDIRECTIONAL, None, owner.on_event),
}


def in_a_cycle(owner):
    owner.store[0].owner = owner
    return owner


class Edges(support.TestCase):
    def check_item_keeps_owner(self, link):
        """Returns the item and a watch on the owner, which only the item refers to."""
        owner = Owner()
        item, watch = owner.store[0], owner.weak_ref()
        link(item, owner)
        del owner
        GcObj.collect()
        gc.collect()
        self.assertEqual((watch().note, watch().store[0]), ("mine", item))
        return item, watch

    def test_attributes(self):
        for name, hold in HOLDERS.items():
            with self.subTest(name):
                item, watch = self.check_item_keeps_owner(
                    lambda item, owner: setattr(item, "back", hold(owner)))
                del item
                self.assert_freed(watch)

    def test_a_property_of_any_python_type(self):
        watch = self.check_item_keeps_owner(
            lambda item, owner: item.set_property("anything", [owner]))[1]
        self.assert_freed(watch)

    def test_handlers_and_transforms(self):
        for name, connect in CONNECTIONS.items():
            with self.subTest(name):
                item, watch = self.check_item_keeps_owner(connect)
                item.emit("poked")
                item.count = 1
                self.assertEqual(watch().seen, "mine")
                del item
                self.assert_freed(watch)

    def test_a_cancellable(self):
        owner = Owner()
        owner.store.append(Gio.Cancellable())
        owner.store[1].connect(owner.on_event)
        watch = owner.weak_ref()
        del owner
        self.assert_freed(watch)

    def test_the_handler_of_a_dropped_wrapper(self):
        owner = Owner()
        owner.store.append(Gio.SimpleAction(name="a"))
        owner.store[1].connect("activate", owner.on_event)
        GcObj.collect()
        owner.store[1].activate()
        self.assertEqual(owner.seen, "mine")
        watch = owner.weak_ref()
        del owner
        self.assert_freed(watch)

    def test_a_cycle_whose_wrappers_are_all_gone(self):
        store, menu = Gio.ListStore(), Gio.Menu()
        store.append(store)
        menu.append_submenu("a", menu)
        watches = store.weak_ref(), menu.weak_ref()
        del store, menu
        self.assert_freed(*watches)

    def test_a_dead_cycle_leaves_what_it_shares_alone(self):
        shared = {"list": [1], "item": Item()}
        shared["item"].note = "mine"
        owner = in_a_cycle(Owner())
        owner.shared = shared
        watch = owner.weak_ref()
        del owner
        self.assert_freed(watch)
        self.assertEqual((shared["list"], shared["item"].note), ([1], "mine"))

    def test_a_pending_source_is_a_root(self):
        seen = []
        source = GLib.timeout_add_seconds(1000, in_a_cycle(Owner()).on_event)
        GLib.idle_add(lambda owner: seen.append(owner.store[0].owner.note), in_a_cycle(Owner()))
        GcObj.collect()
        support.spin_until(lambda: seen)
        GLib.source_remove(source)
        self.assertEqual(seen, ["mine"])

    def test_a_running_handler_is_a_root(self):
        def handle(item, owner):
            GcObj.collect()
            seen.append(owner.store[0].owner.note)

        seen = []
        owner = in_a_cycle(Owner())
        owner.store[0].connect("poked", handle, owner)
        emit = owner.store[0].emit
        del owner
        emit("poked")
        self.assertEqual(seen, ["mine"])

    def test_the_survey_stops_at_modules_and_globals(self):
        # Were these edges followed, each module's own cycle would be found dead.
        module = types.ModuleType("scratch")
        exec("def function(): pass", vars(module))
        owner = in_a_cycle(Owner())
        module.owner, owner.module, owner.function = owner, module, module.function
        watch = owner.weak_ref()
        del module, owner
        GcObj.collect()
        self.assertEqual(watch().note, "mine")
        del watch().module.owner
        self.assert_freed(watch)


class Teardown(support.TestCase):
    def test_finalizers_see_attributes(self):
        log = []

        class Helper:
            def __del__(self):
                log.append(("helper", self.owner.store[0].owner.note))

        class Noisy(Owner):
            def __del__(self):
                log.append(("del", self.store[0].owner.note))

            def do_dispose(self):
                log.append(("dispose", self.note))
                super().do_dispose()

        owner = in_a_cycle(Noisy())
        owner.helper = Helper()
        owner.helper.owner = owner
        watch = owner.weak_ref()
        del owner
        self.assert_freed(watch)
        self.assertEqual(set(log), {("del", "mine"), ("dispose", "mine"), ("helper", "mine")})
        self.assertEqual(log.count(("dispose", "mine")), 1)

    def test_a_dispose_may_disconnect_the_handlers_of_its_cycle(self):
        log = []
        for base in GObject.Object, GcObj.Object:
            class Tidy(base):
                __gtype_name__ = f"Tidy{base.__gtype__.name}"

                def do_dispose(self):
                    log.append(self.store[0].handler_is_connected(self.handler))
                    self.store[0].disconnect(self.handler)

            tidy = Tidy()
            tidy.store = Owner().store
            tidy.handler = tidy.store[0].connect("poked", print, tidy)
            watch = tidy.weak_ref()
            del tidy
            self.assert_freed(watch)
        self.assertEqual(log, [True, True])

    def test_a_file_in_a_dead_cycle_is_open_for_do_dispose_and_then_flushed(self):
        for base in GObject.Object, GcObj.Object:
            class Saving(base):
                __gtype_name__ = f"Saving{base.__gtype__.name}"

                def do_dispose(self):
                    self.file.write("saved")

            with tempfile.NamedTemporaryFile("r") as reader, warnings.catch_warnings():
                warnings.simplefilter("ignore", ResourceWarning)
                saving = Saving()
                saving.file, saving.store = open(reader.name, "w"), Owner().store
                saving.store[0].saving = saving
                del saving
                GcObj.collect()
                self.assertEqual(reader.read(), "saved")

    def test_weak_references_clear_before_any_finalizer(self):
        log = []

        class Curious(Owner):
            def __del__(self):
                log.append([reference() for reference in references])

        owner = in_a_cycle(Curious())
        owner.record = Record(owner)
        references = [weakref.ref(owner, lambda reference: log.append("callback")),
                      weakref.ref(owner.record), weakref.WeakMethod(owner.on_event)]
        weakref.finalize(owner.record, log.append, "finalize")
        del owner
        GcObj.collect()
        self.assertCountEqual(log[:2], ["callback", "finalize"])
        self.assertEqual(log[2], [None, None, None])

    def test_exceptions_are_reported_and_stop_nothing(self):
        class Failing(GcObj.Object):
            def __del__(self):
                raise KeyError("del")

            def do_dispose(self):
                raise KeyError("dispose")

        owner = in_a_cycle(Owner())
        owner.store.append(Failing())
        owner.store[1].owner = owner
        watches = owner.weak_ref(), weakref.ref(owner, lambda reference: {}["callback"])
        del owner
        self.assert_freed(*watches)
        self.assertEqual(set(self.reported),
                         {"KeyError('del')", "KeyError('dispose')", "KeyError('callback')"})
        self.reported.clear()

    def test_what_a_finalizer_revives_stays_whole(self):
        class Reviver:
            def __del__(self):
                revived.append(self.owner)

        revived = []
        owner = in_a_cycle(Owner())
        owner.store[0].connect("poked", owner.on_event)
        owner.reviver = Reviver()
        owner.reviver.owner = owner
        watch = owner.weak_ref()
        del owner
        GcObj.collect()
        revived[0].store[0].emit("poked")
        self.assertEqual(revived.pop().store[0].owner.seen, "mine")
        self.assert_freed(watch)

    def test_a_finalizer_may_run_either_collector(self):
        class Collecting:
            def __del__(self):
                gc.collect()
                GcObj.collect()
                log.append(self.owner.note)

        log, watches = [], []
        for _ in range(3):
            owner = in_a_cycle(Owner())
            owner.helper = Collecting()
            owner.helper.owner = owner
            watches.append(owner.weak_ref())
        del owner
        self.assert_freed(*watches)
        self.assertEqual(log, ["mine"] * 3)

    def test_a_collection_inside_pythons(self):
        class Collecting:
            def __del__(self):
                GcObj.collect()

        helper = Collecting()
        helper.myself, helper.owner = helper, in_a_cycle(Owner())
        watch = helper.owner.weak_ref()
        del helper
        gc.collect()
        self.assert_freed(watch)

    def test_revival_through_a_weak_reference_between_any_two_slices(self):
        for make_weak in weakref.ref, GObject.Object.weak_ref:
            steps = 0
            while self.revive_after(steps, make_weak):
                steps += 1
            self.assertGreater(steps, 1)

    def revive_after(self, steps, make_weak):
        """Returns whether the object was still there to be revived."""
        owner = in_a_cycle(Owner())
        owner.store[0].connect("poked", owner.on_event)
        reference = make_weak(owner)
        del owner
        support.step_collection(steps)
        owner = reference()
        GcObj.collect()
        if owner is not None:
            owner.store[0].emit("poked")
            self.assertEqual(owner.store[0].owner.seen, "mine")
        return owner is not None


if __name__ == "__main__":
    support.main()
