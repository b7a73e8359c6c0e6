"""Checks the driver's arithmetic and the report, on a program whose figures are known."""

import os
import subprocess
import sys
import tempfile
import unittest
from pathlib import Path
from xml.etree import ElementTree

import results

HERE = Path(__file__).parent
PROGRAM = """
import pathlib, time
import bench

log = pathlib.Path(__file__).with_name("log")

def variant(name, times):
    def run():
        before = log.read_text() if log.exists() else ""
        log.write_text(before + name)
        bench.report("ns_each", times[before.count(name)])
        for step in range(1, 201):
            bench.sample("step", step)
        time.sleep(0.02)
    return run

bench.main(
    [bench.Run("splay/gcobj", variant("a", [9, 1, 2, 0]), trace_memory=True),
     bench.Run("splay/gobject", variant("b", [8, 4]), max_rounds=2)],
    [bench.Target("fast", "splay/gobject:ns_each", "splay/gcobj:ns_each", bench.AT_LEAST, 3),
     bench.Target("short", "splay/gcobj:step_p99_ms", "", bench.AT_MOST, 197),
     bench.Target("absent", "splay/node:ns_each", "splay/gcobj:ns_each", bench.AT_LEAST, 1),
     bench.Target("least", "splay/g*:ns_each", "", bench.AT_MOST, 2)])
"""


class Harness(unittest.TestCase):
    def setUp(self):
        folder = tempfile.TemporaryDirectory()
        self.addCleanup(folder.cleanup)
        self.folder = Path(folder.name)

    def run_script(self, name, *arguments):
        return subprocess.run([sys.executable, "-B", HERE / name, *arguments], text=True,
                              capture_output=True, env={**os.environ, "PYTHONPATH": str(HERE)})

    def drive(self, program):
        (self.folder / "program.py").write_text(program)
        return self.run_script("driver.py", "example", self.folder / "program.py",
                               "--rounds=3", "--only=", "--results", self.folder)

    def test_medians_and_verdicts(self):
        self.assertEqual(self.drive(PROGRAM).returncode, 0)
        self.assertEqual((self.folder / "log").read_text(), "ababaa")
        targets = results.load(self.folder / "example.json")["targets"]
        self.assertEqual([(target["value"], results.verdict(target)) for target in targets],
                         [(3, "met"), (198, "MISSED"), (None, "not measured"), (2, "met")])

    def test_report(self):
        self.drive(PROGRAM)
        report = self.run_script("report.py", self.folder, self.folder)
        self.assertIn("2 targets met, 1 missed", report.stdout)
        for name, label in ("throughput", "500.0"), ("pauses", "99.9"), ("memory", "100"):
            picture = ElementTree.parse(self.folder / f"{name}.svg").getroot()
            self.assertIn(label, picture.itertext())

    def test_wrong_result_fails(self):
        driver = self.drive("import bench\n"
                            "bench.main([bench.Run('a/b', lambda: bench.check(False, 'the sum'))])")
        self.assertNotEqual(driver.returncode, 0)
        self.assertIn("wrong result: the sum", driver.stderr)
        self.assertFalse((self.folder / "example.json").exists())


if __name__ == "__main__":
    unittest.main()
