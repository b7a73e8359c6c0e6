"""The rules that CPython's own collector keeps, and what is believed of its traversals."""
import asyncio
import collections
import ctypes
import gc
import itertools
import sys
import types
import weakref

import support
from _gcobj import traversal
from gi.repository import GcObj, Gio, GObject

GcObj.watch_wrappers()


class Plain:
    pass


class Owner(GObject.Object):
    """On a cycle that Python's collector cannot see."""

    def __init__(self):
        super().__init__()
        self.note = "mine"
        self.store = Gio.ListStore()
        self.store.append(GObject.Object())
        self.store[0].owner = self


def hide(value):
    """A holder that the survey cannot see into, as one written in C with no traversal."""
    return compile("0", "", "eval").replace(co_consts=(value,))


class WeakReferences(support.TestCase):
    def test_one_that_is_dead_does_not_call_back(self):
        calls = []
        for keep, make, order in itertools.product([lambda row: row, hide],
                                                   [weakref.ref, weakref.proxy],
                                                   itertools.permutations(range(3))):
            owner, row = Owner(), Plain()

            def on_gone(reference, owner=owner):
                calls.append(vars(owner))

            parts = [keep(row), on_gone, [make(row, on_gone)]]
            for index in order:
                setattr(owner, f"part{index}", parts[index])
            watches = owner.weak_ref(), weakref.ref(row)
            del owner, row, on_gone, parts
            self.assert_freed(*watches)
        self.assertEqual(calls, [])

    def test_a_weak_dictionary_that_lives_loses_its_entry(self):
        owner, rows = Owner(), weakref.WeakValueDictionary()
        rows["a"] = owner.row = Plain()
        owner.rows, owner.own = rows, weakref.WeakValueDictionary(rows)
        del owner
        GcObj.collect()
        self.assertEqual(len(rows), 0)

    def test_a_finalizer_can_follow_one_to_a_live_object(self):
        class Child(Owner):
            def __del__(self):
                seen.append(self.parent())

        seen, parent = [], Plain()
        Child().parent = weakref.ref(parent)
        GcObj.collect()
        self.assertEqual(seen, [parent])

    def test_one_that_a_finalizer_makes_never_shows_a_cleared_object(self):
        class Maker:
            def __del__(self):
                made.extend(weakref.ref(each, gone.append) for each in self.ring)

        class Witness:
            def __del__(self):
                seen.extend(reference() for reference in made)

        made, gone, seen = [], [], []
        owner = Owner()
        owner.witness, owner.maker = hide(Witness()), Maker()
        owner.maker.ring = [owner.maker, lambda owner=owner: None, owner]
        del owner
        GcObj.collect()
        self.assertEqual((seen, len(gone)), ([None] * 3, 3))

    def test_a_finalizer_may_change_the_base_of_a_dead_class(self):
        class Base:
            value = [1]

        def make():
            class Derived(Base):
                def __del__(self):
                    seen.append(list(self.value))
                    Base.value = [2]
                    seen.append(self.value)

            Owner().helper = Derived()

        seen = []
        make()
        GcObj.collect()
        self.assertEqual((seen, Base.__subclasses__()), ([[1], [2]], []))


class Containers(support.TestCase):
    def test_pythons_own_garbage_is_left_to_it(self):
        class Collecting(GObject.Object):
            def __del__(self):
                log.append("begin")
                GcObj.collect()
                log.append("end")

        log = []
        for _ in range(2):
            ring = Collecting()
            ring.myself = [ring]
        del ring
        gc.collect()
        GcObj.collect()
        self.assertEqual(log, ["begin", "end"] * 2)

    def test_an_untracked_container_is_a_root(self):
        owner = Owner()
        owner.half_built = [owner]
        ctypes.pythonapi.PyObject_GC_UnTrack(ctypes.c_void_p(id(owner.half_built)))
        watch = owner.weak_ref()
        del owner
        GcObj.collect()
        ctypes.pythonapi.PyObject_GC_Track(ctypes.c_void_p(id(watch().half_built)))
        self.assert_freed(watch)

    def test_a_dictionary_of_attributes_that_outlives_its_instance(self):
        class Helper:
            def __init__(self, owner):
                self.owner = owner

        owner = Owner()
        owner.helper = Helper(owner)
        attributes, watch = vars(owner.helper), weakref.ref(owner)
        del owner
        GcObj.collect()
        self.assertEqual((watch(), attributes["owner"].note), (attributes["owner"], "mine"))
        del attributes
        self.assert_freed(watch)

    def test_frames_that_are_suspended_inside_an_expression(self):
        def generator(owner):
            owner.note += yield

        async def coroutine(owner):
            owner.note += await types.coroutine(lambda: (yield))()

        for function in generator, coroutine:
            owner = Owner()
            owner.frame = function(owner)
            owner.frame.send(None)
            watch = weakref.ref(owner)
            GcObj.collect()
            self.assertRaises(StopIteration, owner.frame.send, "!")
            self.assertEqual((watch(), owner.note), (owner, "mine!"))

            owner.frame = function(owner)
            owner.frame.send(None)
            del owner
            self.assert_freed(watch)

    def test_a_task_that_waits_keeps_its_owner(self):
        async def wait(owner, event):
            await event.wait()
            return owner.store[0].owner.note

        async def main():
            event = asyncio.Event()
            task = asyncio.create_task(wait(Owner(), event))
            await asyncio.sleep(0)
            GcObj.collect()
            event.set()
            return await task

        self.assertEqual(asyncio.run(main()), "mine")


class Boastful(list):
    """Has two entries for its one reference, as a frame of Python 3.14 can."""

    def __init__(self, target):
        super().__init__([target, target])
        ctypes.pythonapi.Py_DecRef(ctypes.py_object(target))

    def __del__(self):
        ctypes.pythonapi.Py_IncRef(ctypes.py_object(self[0]))


class TraversalCheck(support.TestCase):
    def setUp(self):
        super().setUp()
        self.addCleanup(traversal.check)

    def test_a_type_that_reports_too_much_is_believed_once(self):
        self.assertEqual(traversal.measure([Boastful]), {Boastful: traversal.Trust.DISTINCT})
        traversal.check([*traversal.SAMPLES, Boastful])
        owner = Owner()
        owner.holder, watch = Boastful(owner), weakref.ref(owner)
        GcObj.collect()
        self.assertIs(watch(), owner)

        watch = owner.weak_ref()
        owner.holder = [owner]
        del owner
        self.assert_freed(watch)

    def test_a_later_python_follows_only_what_is_confirmed(self):
        def closure(owner):
            return lambda: owner

        def generator(owner):
            yield

        class Derived(types.SimpleNamespace):
            pass

        traversal.check(version=(3, 99))
        confirmed = [closure, lambda owner: {1: [(owner,)]}, lambda owner: owner.emit,
                     lambda owner: collections.deque([owner])]
        if sys.version_info >= (3, 11):  # before, a generator reports only its frame
            confirmed.append(generator)
        for hold in *confirmed, lambda owner: slice(owner), lambda owner: Derived(a=owner):
            owner = Owner()
            owner.holder, watch = hold(owner), owner.weak_ref()
            del owner
            GcObj.collect()
            self.assertEqual(watch() is None, hold in confirmed)

    def test_the_check_leaves_no_garbage_and_no_hook(self):
        gc.collect()
        hooks = sys.get_asyncgen_hooks()
        traversal.check()
        self.assertEqual((gc.collect(), sys.get_asyncgen_hooks()), (0, hooks))


if __name__ == "__main__":
    support.main()
