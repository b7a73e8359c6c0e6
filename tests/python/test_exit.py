"""What Python's exit frees, against plain PyGObject."""
import support

PROGRAM = """
import atexit, os, sys, threading, types, gi
gi.require_version("GcObj", "1.0")
from gi.repository import {module} as ns, Gio

class Item(ns.Object):
    child = ns.Property(type=ns.Object)
{methods}

def logging(text, depth=2):
    # The text stays in a buffer until the file is freed.
    item = Item()
    item.file = open(os.dup(1), "w")
    item.file.write(text + "\\n")
    for _ in range(depth):
        item = Item(child=item)
    return item

class Saver:
    def __del__(self, write=os.write):
        write(1, b"saved\\n")

def in_a_cycle(item):
    item.child.child.child = item

def handler():
    logging("made by an atexit handler")

logging("dropped")
logging("deep", 100)
in_a_cycle(logging("cycle"))
atexit.register(handler)

kept = logging("global")
kept.child.saver = Saver()
sys.modules["other"] = sys.other = types.ModuleType("other")
sys.other.kept = logging("in a module that lasts")
sys.kept = logging("in sys")
threading.Thread(target=threading.Event().wait, daemon={daemon}).start() if {daemon} else None
"""


class Exit(support.TestCase):
    def test_it_frees_what_plain_pygobject_frees(self):
        for methods, daemon in ("", False), ("    def method(self): pass", False), ("", True):
            plain, managed = (
                support.run_script(PROGRAM.format(module=module, methods=methods, daemon=daemon))
                for module in ("GObject", "GcObj"))
            with self.subTest(methods=methods, daemon=daemon):
                expected = set(plain.stdout.splitlines())
                self.assertLessEqual({"dropped", "deep"}, expected)
                self.assertLessEqual(expected, set(managed.stdout.splitlines()))
                self.assertEqual((managed.returncode, support.errors_of(managed)), (0, ""))

    def test_a_survey_that_is_under_way_keeps_nothing(self):
        self.assert_script_prints("""
            import os, sys, support
            from gi.repository import GcObj, GObject

            class Saver:
                def __del__(self, write=os.write):
                    write(1, b"x")

            GcObj.watch_wrappers()
            with support.HEAP.inhibit():
                item = GObject.Object()
                item.links = [[Saver()] for _ in range(2000)]

            def count_references():
                return sum(sys.getrefcount(link) + sys.getrefcount(link[0]) for link in item.links)

            unpinned = count_references()
            for _ in range(1000):
                support.step_collection(1)
                if count_references() > unpinned:
                    break
            else:
                print("never pinned")
            del item
        """, "x" * 2000)

    def test_a_thread_that_never_leaves_the_heap_does_not_stop_it(self):
        self.assert_script_prints("""
            import threading, support
            from gi.repository import GcObj

            def stay():
                support.HEAP.enter()
                entered.set()
                threading.Event().wait()

            kept, entered = GcObj.Object(), threading.Event()
            threading.Thread(target=stay, daemon=True).start()
            entered.wait()
            print("bye")
        """, "bye\n")


if __name__ == "__main__":
    support.main()
