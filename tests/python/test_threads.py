"""Collection beside Python's other threads."""
import gc
import os
import sys
import threading
import time
import warnings
from unittest import mock

import support
from gi.repository import GcObj, GLib, GObject


class Row(GcObj.Object):
    child = GcObj.Property()


def run_on_worker(job):
    outcome = []

    def run():
        try:
            outcome.append(job())
        except Exception as error:
            outcome.append(error)

    thread = threading.Thread(target=run)
    thread.start()
    return thread, outcome


def on_worker(job):
    thread, outcome = run_on_worker(job)
    thread.join()
    return outcome[0]


def make_garbage(when_dying):
    class Dying:
        def __del__(self):
            when_dying()

    row = Row()
    row.child, row.dying = row, Dying()


class Workers(support.TestCase):
    def test_what_only_the_heaps_thread_can_do_raises(self):
        for job in (GcObj.collect, lambda: support.HEAP.collect(GcObj.CollectKind.YOUNG),
                    lambda: support.HEAP.count_instances(Row), lambda: support.HEAP.notify_idle(0),
                    GcObj.take_census):
            self.assertIsInstance(on_worker(job), RuntimeError)

    @mock.patch("_gcobj.threads._MAX_WAIT_SECONDS", None)
    def test_a_worker_makes_no_object_during_collect(self):
        def work():
            go.wait()
            log.append("tries")
            Row()
            log.append("made")

        def when_dying():
            go.set()
            while "tries" not in log or sys._current_frames()[thread.ident].f_code is work.__code__:
                thread.join(0.001)
            log.append("collected")

        log, go = [], threading.Event()
        thread = run_on_worker(work)[0]
        with support.HEAP.inhibit():
            make_garbage(when_dying)
        GcObj.collect()
        thread.join()
        self.assertEqual(log, ["tries", "collected", "made"])
        self.assertNotIn("__call__", vars(type(GObject.Object)))

    @mock.patch("_gcobj.threads._MAX_WAIT_SECONDS", 0.01)
    def test_a_finalizer_may_wait_for_a_worker_that_makes_objects(self):
        made, stop = [], threading.Event()
        bystander = run_on_worker(stop.wait)[0]
        with support.HEAP.inhibit():
            make_garbage(lambda: made.extend(on_worker(lambda: [Row() for _ in range(100)])))
        GcObj.collect()
        stop.set()
        bystander.join()
        self.assertEqual(len(made), 100)

    def test_a_metaclass_keeps_its_call_during_collect(self):
        class Singleton(type):
            def __call__(cls):
                return "the one"

        class Config(GObject.Object, metaclass=type("Meta", (type(GObject.Object), Singleton), {})):
            pass

        made, stop = [], threading.Event()
        bystander = run_on_worker(stop.wait)[0]
        with support.HEAP.inhibit():
            make_garbage(lambda: made.append(Config()))
        GcObj.collect()
        stop.set()
        bystander.join()
        self.assertEqual(made, ["the one"])

    def test_a_weak_reference_gives_a_worker_nothing_that_is_being_torn_down(self):
        class Asking(Row):
            def __del__(self):
                seen.append(on_worker(watches[0]))

            def do_dispose(self):
                seen.append(on_worker(watches[1]))

        seen, row = [], Asking()
        row.child = GObject.Object()
        row.child.connect("notify", print, row)
        watches = row.weak_ref(), row.child.weak_ref()
        del row
        GcObj.collect()
        self.assertEqual(seen, [None, None])

    def test_a_worker_does_not_fork_in_the_middle_of_a_collection(self):
        def fork():
            start = time.monotonic()
            is_about_to_fork.set()
            with warnings.catch_warnings():
                warnings.simplefilter("ignore", DeprecationWarning)  # of threads, from 3.12
                child = os.fork()
            if child == 0:
                os._exit(is_dying.is_set())
            patience_ran_out = time.monotonic() - start >= 1
            return os.waitpid(child, 0)[1] == 0 or patience_ran_out

        def when_dying():
            is_dying.set()
            workers.append(run_on_worker(fork))
            is_about_to_fork.wait()
            time.sleep(0.1)
            is_dying.clear()

        workers, is_dying, is_about_to_fork = [], threading.Event(), threading.Event()
        with support.HEAP.inhibit():
            make_garbage(when_dying)
        GcObj.collect()
        thread, outcome = workers[0]
        thread.join()
        self.assertEqual(outcome, [True])

    def test_the_switch_interval_is_put_back(self):
        self.addCleanup(sys.setswitchinterval, sys.getswitchinterval())
        sys.setswitchinterval(0.0123)
        before, stop = sys.getswitchinterval(), threading.Event()
        bystander = run_on_worker(stop.wait)[0]
        loop, seen = GLib.MainLoop(), []
        for wait in GcObj.collect, loop.run:
            with support.HEAP.inhibit():
                make_garbage(loop.quit)
            wait()
            seen.append(sys.getswitchinterval())
        stop.set()
        bystander.join()
        self.assertEqual(seen, [before] * 2)

    def test_a_blocked_main_thread_gets_one_warning(self):
        process = support.run_script("""
            import sys, threading, time, traceback
            from test_threads import Row, gc

            def work():
                main = threading.main_thread().ident
                while "in join" not in "".join(traceback.format_stack(sys._current_frames()[main])):
                    time.sleep(0.001)
                for _ in range(10000):
                    Row(child=Row())
                    rows.append(Row())

            rows, callbacks = [], list(gc.callbacks)
            thread = threading.Thread(target=work)
            thread.start()
            thread.join()
            print(gc.callbacks == callbacks, flush=True)
            import os; os._exit(0)
        """)
        self.assertEqual(process.stdout, "True\n")
        self.assertEqual(process.stderr.count("RuntimeWarning"), 1)
        self.assertIn("<string>:16: RuntimeWarning: The main thread is blocked in join()",
                      process.stderr)

    def test_what_a_traversal_adds_to_the_callbacks_is_no_container(self):
        def work():
            rows = [Row() for _ in range(600)]
            gc.get_referents(*rows)
            added = [each for each in gc.callbacks if each not in before]
            gc.collect()
            return {gc.is_tracked(each) for each in added}, gc.callbacks == before

        before = list(gc.callbacks)
        with support.HEAP.inhibit():
            self.assertEqual(on_worker(work), ({False}, True))

    def test_garbage_is_freed_while_the_main_thread_waits_with_a_timeout(self):
        def work():
            make_garbage(freed.set)
            while not freed.is_set():
                Row(child=Row()).child.note = 1

        gc.enable()
        freed = threading.Event()
        thread = run_on_worker(work)[0]
        while thread.is_alive():
            thread.join(0.001)
        self.assertTrue(freed.is_set())


if __name__ == "__main__":
    support.main()
