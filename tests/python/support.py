"""What the Python tests share. Import it first: it selects the versions of the namespaces."""
import gc
import importlib
import os
import random
import re
import subprocess
import sys
import textwrap
import unittest

import gi

gi.require_version("GcObj", "1.0")
gi.require_version("Fixtures", "1.0")
from gi.repository import Fixtures, GcObj, GLib  # noqa: E402

HEAP = GcObj.Heap.get_default()
STRESS = "stress" in os.environ.get("GCOBJ_DEBUG", "")
STALE_OBJECT = r"GLib-GObject-Message: .* stale .*\n"  # at exit, under GOBJECT_DEBUG=objects

GLib.log_set_always_fatal(GLib.LogLevelFlags.LEVEL_CRITICAL)


def require_gtk():
    gi.require_version("Gtk", "4.0")
    gi.require_version("GcObjGtk", "1.0")


def import_if_installed(typelib):
    """For a library that the build does not need. CI has all that tests/packages lists."""
    namespace, version = typelib.split("-")
    if version not in gi.Repository.get_default().enumerate_versions(namespace):
        print(f"# {typelib} is not installed", flush=True)
        return None
    gi.require_version(namespace, version)
    return importlib.import_module(f"gi.repository.{namespace}")


def scaled(size):
    return max(2, size // 20) if STRESS else size


def spin(milliseconds=0):
    loop = GLib.MainLoop()
    GLib.timeout_add(milliseconds, loop.quit, priority=GLib.PRIORITY_DEFAULT_IDLE)
    loop.run()


def spin_until(condition):
    """Meson's timeout ends a wait that never does."""
    while not condition():
        spin(5)


def wait_for_frame(window):
    frames = []
    clock = window.get_frame_clock()
    handler = clock.connect_after("after-paint", frames.append)
    window.queue_draw()
    spin_until(lambda: frames)
    clock.disconnect(handler)


def seeded_random():
    seed = int(os.environ.get("GCOBJ_TEST_SEED") or random.randrange(2**32))
    print(f"# GCOBJ_TEST_SEED={seed}", flush=True)
    return random.Random(seed)


def step_collection(steps):
    for _ in range(steps):
        Fixtures.step_collection()


def run_script(source):
    """Runs a program in an interpreter of its own, with this module within reach."""
    path = os.pathsep.join([os.path.dirname(__file__), os.environ.get("PYTHONPATH", "")])
    return subprocess.run([sys.executable, "-c", textwrap.dedent(source)], text=True,
                          capture_output=True, env={**os.environ, "PYTHONPATH": path})


def errors_of(process):
    return re.sub(STALE_OBJECT, "", process.stderr)


class TestCase(unittest.TestCase):
    """Runs without Python's collector, and fails on an exception that nobody could catch."""

    def setUp(self):
        self.reported = []
        hooks = sys.excepthook, sys.unraisablehook
        sys.excepthook = lambda kind, error, traceback: self.reported.append(repr(error))
        sys.unraisablehook = lambda report: self.reported.append(repr(report.exc_value))
        gc.disable()
        self.addCleanup(self._finish, hooks)

    def _finish(self, hooks):
        GcObj.collect()
        gc.enable()
        sys.excepthook, sys.unraisablehook = hooks
        self.assertEqual(self.reported, [])

    def assert_freed(self, *watches):
        GcObj.collect()
        self.assertFalse([repr(watch()) for watch in watches if watch() is not None])

    def assert_script_prints(self, source, expected):
        process = run_script(source)
        self.assertEqual((process.returncode, process.stdout, errors_of(process)),
                         (0, expected, ""))


def _cases(suite):
    for test in suite:
        yield from _cases(test) if isinstance(test, unittest.TestSuite) else [test]


def main():
    """Runs the tests of the main module whose names contain the argument, and reports in TAP."""
    suite = unittest.defaultTestLoader.loadTestsFromModule(sys.modules["__main__"])
    tests = [test for test in _cases(suite) if "".join(sys.argv[1:]) in test.id()]
    failed = False
    print(f"1..{len(tests)}", flush=True)
    for number, test in enumerate(tests, 1):
        result = test.run(unittest.TestResult())
        failed |= not result.wasSuccessful()
        for case, text in result.errors + result.failures:
            print(textwrap.indent(f"{case}\n{text}", "# ", lambda line: True), end="")
        print("ok" if result.wasSuccessful() else "not ok", number, test.id().partition(".")[2],
              flush=True)
    sys.exit(failed)
