"""GcObj.Property and the collections, beside the GObject.Property and lists that they replace."""
import gc
import threading
import warnings
import weakref

import support
from gi.repository import GcObj, Gio, GLib, GObject

FLAGS = GObject.ParamFlags


class Holder(GcObj.Object):
    value = GcObj.Property(type=GObject.Object)


def mortal_class(base):
    class Mortal(base):
        __gtype_name__ = "Mortal" + base.__gtype__.name
        __slots__ = ("log",)

        def __del__(self):
            self.log.append("del")

    return Mortal


with warnings.catch_warnings():
    warnings.simplefilter("ignore")  # newer versions of PyGObject advise against __slots__
    MORTALS = [mortal_class(GObject.Object), mortal_class(GcObj.Object)]


def in_holder(store):
    def keep(value):
        holder = Holder()
        store(holder, value)
        return lambda: holder.value
    return keep


def in_array(store):
    def keep(value):
        array = GcObj.Array()
        array.append(GObject.Object())
        store(array, value)
        return lambda: array[-1]
    return keep


def in_mapping(make, store, read):
    def keep(value):
        mapping, other = make(), GObject.Object()
        store(mapping, other, value)
        return lambda: read(mapping, other)
    return keep


def as_argument(value):
    holder = Holder(value=value)
    return lambda: holder.value


def behind(link):
    """The value is owned by C, and only known to something of ours."""
    def keep(value):
        store = Gio.ListStore()
        store.append(value)
        link(value)
        return lambda: store.get_item(0)
    return keep


KEEPERS = {
    "assignment": in_holder(lambda holder, value: setattr(holder, "value", value)),
    "set_property": in_holder(lambda holder, value: holder.set_property("value", value)),
    "construction": as_argument,
    "append": in_array(lambda array, value: array.append(value)),
    "extend": in_array(lambda array, value: array.extend([value])),
    "insert": in_array(lambda array, value: array.insert(1, value)),
    "replace": in_array(lambda array, value: array.replace(0, value)),
    "slice": in_array(lambda array, value: array.__setitem__(slice(None), [value])),
    "map value": in_mapping(GcObj.Map, lambda m, _, value: m.update(key=value),
                            lambda m, _: m["key"]),
    "map key": in_mapping(lambda: GcObj.Map(GObject.Object),
                          lambda m, other, value: m.insert(value, other),
                          lambda m, _: next(iter(m))),
    "weak map value": in_mapping(GcObj.WeakMap, lambda m, key, value: m.insert(key, value),
                                 lambda m, key: m[key]),
    "weak map key": behind(lambda value: GcObj.WeakMap().insert(value, GObject.Object())),
    "weak reference": behind(GcObj.WeakRef),
    "weak reference by new()": behind(GcObj.WeakRef.new),
}


class Wrappers(support.TestCase):
    def test_a_stored_value_keeps_its_python_side_and_then_dies(self):
        for cls in MORTALS:
            for name, keep in KEEPERS.items():
                with self.subTest(name, cls=cls.__gtype__.name):
                    value = cls()
                    log = value.log = []
                    read = keep(value)
                    watch, identity = weakref.ref(value), id(value)
                    cycle = [value]
                    cycle.append(cycle)
                    del value, cycle
                    gc.collect(0)
                    GcObj.collect()
                    self.assertEqual(log, [])
                    self.assertIs(read(), watch())
                    self.assertEqual(id(read()), identity)
                    self.assertIs(read().log, log)
                    del read
                    self.assert_freed(watch)
                    self.assertEqual(log, ["del"])

    def test_a_member_of_a_group(self):
        group, first, second = GcObj.Group.new(), GObject.Object(), MORTALS[0]()
        log = second.log = []
        group.add(first)
        group.add(second)
        del group, second
        GcObj.collect()
        self.assertEqual(log, [])
        del first
        GcObj.collect()
        self.assertEqual(log, ["del"])

    def test_ids_tell_the_links_of_a_chain_apart(self):
        link, seen = None, set()
        for _ in range(20):
            link = Holder(value=link)
        head = link
        GcObj.collect()
        while link is not None:
            seen.add(id(link))
            link = link.value
        self.assertEqual(len(seen), 20)
        self.assertIs(head.value, head.value)

    def test_an_owner_of_properties_keeps_its_wrapper_in_a_list_store(self):
        store = Gio.ListStore()
        store.append(Holder(value=GObject.Object()))
        watch = weakref.ref(store.get_item(0))
        GcObj.collect()
        self.assertIs(watch(), store.get_item(0))
        store.remove_all()
        self.assertIsNone(watch())

    def test_a_foreign_value_dies_as_it_leaves_its_field(self):
        holder = Holder(value=MORTALS[0]())
        log = holder.value.log = []
        watch = holder.value.weak_ref()
        holder.value = None
        self.assertEqual((log, watch()), (["del"], None))

    def test_do_dispose_of_a_foreign_value_in_a_cycle_runs_once(self):
        class Disposed(GObject.Object):
            def do_dispose(self):
                log.append(self.note)

        log, value = [], Disposed()
        value.note, value.holder = "once", Holder(value=value)
        watch = value.weak_ref()
        del value
        self.assert_freed(watch)
        self.assertEqual(log, ["once"])

    def test_a_kept_value_is_finalized_at_exit(self):
        self.assert_script_prints("""
            import os, gi
            gi.require_version("GcObj", "1.0")
            from gi.repository import GcObj, GObject
            class Value(GObject.Object):
                def __del__(self, write=os.write):
                    write(1, b"gone")
            class Holder(GcObj.Object):
                value = GcObj.Property()
            os.holder = Holder(value=Value())
        """, "gone")

    def test_threads_that_share_a_kept_value(self):
        holder = Holder(value=MORTALS[0]())
        value, stores = holder.value, [Gio.ListStore() for _ in range(3)]
        log = value.log = []
        holder.value = None

        def churn(store, item):
            for _ in range(support.scaled(300)):
                store.append(item)
                store.remove(0)

        threads = [threading.Thread(target=churn, args=(store, value)) for store in stores]
        for thread in threads:
            thread.start()
        for thread in threads:
            thread.join()
        self.assertEqual(log, [])
        del value
        self.assertEqual(log, ["del"])


def class_of_values(namespace):
    class Values(namespace.Object):
        __gtype_name__ = "Values" + namespace.Object.__gtype__.name
        count = namespace.Property(type=int, default=3, minimum=-5, maximum=100)
        big = namespace.Property(type=GObject.TYPE_UINT64)
        ratio = namespace.Property(type=float, default=1)
        single = namespace.Property(type=GObject.TYPE_FLOAT)
        is_on = namespace.Property(type=bool, default=False)
        kind = namespace.Property(type=Gio.FileType, default=Gio.FileType.REGULAR)
        mode = namespace.Property(type=Gio.FileCopyFlags, default=Gio.FileCopyFlags.NONE)
        words = namespace.Property(type=GObject.TYPE_STRV)
        variant = namespace.Property(type=GObject.TYPE_VARIANT)
        anything = namespace.Property(type=object)
        quiet = namespace.Property(type=int, flags=FLAGS.READWRITE | FLAGS.EXPLICIT_NOTIFY)
        fixed = namespace.Property(type=int, default=7,
                                   flags=FLAGS.READWRITE | FLAGS.CONSTRUCT_ONLY)
        shown = namespace.Property(type=int, default=8, flags=FLAGS.READABLE)

    return Values


PLAIN_VALUES, MANAGED_VALUES = class_of_values(GObject), class_of_values(GcObj)
NAMES = [pspec.name.replace("-", "_") for pspec in PLAIN_VALUES.list_properties()]
SAMPLES = [0, 3, -5, 2**40, 2**64 - 1, -2**70, 0.1, True, None, "text", ["a", "b"], {1: 2},
           Gio.FileType.DIRECTORY, Gio.FileCopyFlags.BACKUP, GLib.Variant("i", 1)]


def outcome(cls, name, value, write):
    seen, instance = [], cls()
    instance.connect("notify", lambda _, pspec: seen.append(pspec.name))
    try:
        instance = write(instance, name, value) or instance
    except Exception as error:
        seen.append(type(error))
    return seen, repr(getattr(instance, name)), repr(instance.get_property(name))


class Values(support.TestCase):
    def test_other_types_behave_as_with_gobject_property(self):
        writes = {
            "assignment": setattr,
            "set_property": lambda instance, name, value: instance.set_property(name, value),
            "construction": lambda instance, name, value: type(instance)(**{name: value}),
        }
        # GLib refuses these with a critical in some versions.
        refused = [("count", 2**40), ("kind", -5), ("mode", 2**40)]
        for way, write in writes.items():
            for name in NAMES:
                for value in SAMPLES[::3 if support.STRESS else 1]:
                    if (name, value) in refused or (name, way) == ("shown", "construction"):
                        continue
                    with self.subTest(way, name=name, value=value), warnings.catch_warnings():
                        warnings.simplefilter("ignore")
                        self.assertEqual(outcome(MANAGED_VALUES, name, value, write),
                                         outcome(PLAIN_VALUES, name, value, write))

    def test_a_number_out_of_range_is_refused(self):
        process = support.run_script("""
            import gi
            gi.require_version("GcObj", "1.0")
            from gi.repository import GcObj
            class Gauge(GcObj.Object):
                level = GcObj.Property(type=int, maximum=9)
            gauge = Gauge(level=4)
            gauge.level = 10
            print(gauge.level)
        """)
        self.assertIn("out of range", process.stderr)
        self.assertIn(process.stdout, ["4\n", ""])  # nothing, where that message is fatal

    def test_a_number_outlasts_dispose(self):
        values = MANAGED_VALUES(count=9)
        values.run_dispose()
        self.assertEqual(values.count, 9)

    def test_c_reads_a_property(self):
        source, target = Holder(value=Holder()), Holder()
        source.bind_property("value", target, "value", GObject.BindingFlags.SYNC_CREATE)
        self.assertIs(target.value, source.value)

    def test_deleting_one(self):
        with self.assertRaises(AttributeError):
            del Holder().value


class Interception(support.TestCase):
    def test_do_set_property_of_a_subclass(self):
        class Spy(MANAGED_VALUES):
            def do_set_property(self, pspec, value):
                log.append((pspec.name, value))
                MANAGED_VALUES.do_set_property(self, pspec, value)

        log = []
        spy = Spy(count=1)
        spy.count = 2
        self.assertEqual((log, spy.count), ([("fixed", 7), ("count", 1), ("count", 2)], 2))

    def test_a_python_property_that_hides_one(self):
        class Hiding(Holder):
            value = property(lambda self: constant)

        constant, target = GObject.Object(), Holder()
        Hiding().bind_property("value", target, "value", GObject.BindingFlags.SYNC_CREATE)
        self.assertIs(target.value, constant)

    def test_a_subclass_of_property(self):
        class Upper(GcObj.Property):
            def __get__(self, instance, owner):
                value = super().__get__(instance, owner)
                return value if instance is None else value.upper()

            def __set__(self, instance, value):
                super().__set__(instance, value.strip())

        class Label(GcObj.Object):
            text = Upper(type=str)

        label, copy = Label(), Gio.MountOperation()
        label.text = " a "
        label.bind_property("text", copy, "username", GObject.BindingFlags.SYNC_CREATE)
        self.assertEqual((label.text, copy.get_username()), ("A", "A"))

    def test_an_object_that_c_constructs(self):
        values = GObject.new(MANAGED_VALUES, count=5, fixed=6)
        self.assertEqual((values.count, values.fixed), (5, 6))


if __name__ == "__main__":
    support.main()
