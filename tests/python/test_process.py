"""Threads, fork, start-up and exit."""
import gc
import multiprocessing
import queue
import threading

import support
from gi.repository import GcObj, Gio, GObject

GcObj.watch_wrappers()


class Node(GcObj.Object):
    next = GcObj.Property()
    store = GcObj.Property(type=Gio.ListStore)
    count = GObject.Property(type=int)


def new_cycle(note):
    node = Node(next=Node(), store=Gio.ListStore())
    node.next.next = node
    node.store.append(GObject.Object())
    node.store[0].owner = node
    node.next.connect("notify::count", lambda other, pspec: setattr(node, "seen", node.note))
    node.note = note
    return node


def is_whole(node, note):
    node.next.count = 1
    return node.store[0].owner.next.next.seen == note


def collect_in_child(kept):
    new_cycle(1)
    GcObj.collect()
    raise SystemExit(not is_whole(kept, "kept") or support.HEAP.count_instances(Node) != 2)


class Threads(support.TestCase):
    def collect_while(self, *jobs):
        failures = []

        def run(job):
            try:
                job()
            except BaseException as error:
                failures.append(repr(error))

        threads = [threading.Thread(target=run, args=[job]) for job in jobs]
        for thread in threads:
            thread.start()
        while any(thread.is_alive() for thread in threads):
            GcObj.collect()
            support.step_collection(5)
        GcObj.collect()
        self.assertEqual((failures, support.HEAP.count_instances(Node)), ([], 0))

    def test_workers_build_and_hand_over_cycles(self):
        channel, size = queue.Queue(8), support.scaled(300)

        def produce():
            for note in range(size):
                channel.put(new_cycle(note))

        def consume():
            whole = [is_whole(channel.get(), note) for note in range(size)]
            self.assertTrue(all(whole))

        gc.enable()
        self.collect_while(produce, consume)

    def test_an_entered_thread_that_needs_the_gil(self):
        def work():
            for note in range(support.scaled(200)):
                support.HEAP.enter()
                whole = is_whole(new_cycle(note), note)
                support.HEAP.leave()
                self.assertTrue(whole)

        self.collect_while(work)

    def test_a_worker_reads_weak_references(self):
        def work():
            for note in range(support.scaled(200)):
                reference = GcObj.WeakRef.new(new_cycle(note))
                for _ in range(5):
                    node = reference.get()
                    self.assertTrue(node is None or is_whole(node, note))
                    del node

        self.collect_while(work, work)


class Processes(support.TestCase):
    def test_fork_with_garbage_and_a_collection_under_way(self):
        kept = new_cycle("kept")
        for steps in 0, 2, 6, 20:
            for note in range(20):
                new_cycle(note)
            support.step_collection(steps)
            child = multiprocessing.get_context("fork").Process(target=collect_in_child,
                                                                args=[kept])
            child.start()
            child.join()
            self.assertEqual(child.exitcode, 0)
        self.assertTrue(is_whole(kept, "kept"))

    def test_exit_at_any_stage_of_a_collection(self):
        for steps in 0, 3, 8, 30:
            self.assert_script_prints(f"""
                import atexit, threading, support
                from gi.repository import GcObj
                from test_process import new_cycle

                class Late:
                    def __del__(self, collect=GcObj.collect):
                        collect()

                def churn():
                    while True:
                        new_cycle(0)

                late, kept = Late(), new_cycle(0)
                for note in range(50):
                    new_cycle(note)
                support.step_collection({steps})
                threading.Thread(target=churn, daemon=True).start()
                atexit.register(print, "bye")
            """, "bye\n")

    def test_what_was_made_before_the_import(self):
        self.assert_script_prints("""
            import gc
            from gi.repository import Gio

            store = Gio.ListStore()
            store.append(Gio.SimpleAction(name="a"))
            store[0].connect("activate", print, store)
            watch = store.weak_ref()
            del store
            gc.collect()

            from support import GcObj
            GcObj.collect()
            print(watch() is None)
            GcObj.watch_wrappers()
            GcObj.collect()
            print(watch() is None)
        """, "False\nTrue\n")

    def test_a_pygobject_that_is_not_as_expected(self):
        process = support.run_script("""
            import gi
            from gi.repository import Gio, GObject

            connect = GObject.Object.connect
            GObject.Object.connect = lambda self, name, *args: connect(self, name, print)
            from support import GcObj
            GObject.Object.connect = connect
            GcObj.watch_wrappers()
            GcObj.watch_wrappers()

            class Node(GcObj.Object):
                next = GcObj.Property()

            managed, store = Node(), Gio.ListStore()
            managed.next = managed
            store.append(GObject.Object())
            store[0].store = store
            watches = managed.weak_ref(), store.weak_ref()
            del managed, store
            GcObj.collect()
            print(watches[0]() is None, watches[1]()[0].store is watches[1](), gi.__version__)
        """)
        freed, whole, version = process.stdout.split()
        self.assertEqual((freed, whole), ("True", "True"))
        self.assertEqual(process.stderr.count(f"cannot account for PyGObject {version}"), 1)


if __name__ == "__main__":
    support.main()
