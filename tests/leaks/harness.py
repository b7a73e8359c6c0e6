"""Runs gcobj-leaks, whose path is in GCOBJ_LEAKS, and speaks TAP."""
import json
import os
import re
import subprocess
import sys
import tempfile
import textwrap
import unittest
from pathlib import Path

HERE = Path(__file__).resolve().parent
COMMAND = os.environ["GCOBJ_LEAKS"]
HAS_LINES = os.environ["GCOBJ_HAS_LIBDW"] == "true"

# The command has to find its parts without help.
ENVIRONMENT = {name: value for name, value in os.environ.items()
               if name not in ("PYTHONPATH", "LD_LIBRARY_PATH", "GI_TYPELIB_PATH", "G_SLICE")}


def run(*arguments, command=COMMAND, env=(), **options):
    return subprocess.run([command, *arguments], env={**ENVIRONMENT, **dict(env)},
                          capture_output=True, text=True, **options)


def read_marks(path, word):
    """Maps what follows each comment `word: ...` to its line."""
    return {tuple(match[1].split()): number
            for number, line in enumerate(Path(path).read_text().splitlines(), 1)
            if (match := re.search(rf"(?:#|//|/\*) {word}: (\w+(?: \w+)?)", line))}


class TestCase(unittest.TestCase):
    maxDiff = None

    def setUp(self):
        folder = tempfile.TemporaryDirectory()
        self.addCleanup(folder.cleanup)
        self.folder = Path(folder.name)

    def write(self, name, text):
        path = self.folder / name
        path.write_text(textwrap.dedent(text))
        path.chmod(0o755)
        return path

    def observe(self, *command, **options):
        """Returns the finished process and its reports."""
        output = self.folder / "report.json"
        process = run("--json", "--output", output, "--", *command, **options)
        document = json.loads(output.read_text(encoding="ascii"))
        self.assertEqual(document["format"], 1)
        return process, document["reports"]


def main():
    tests = [test for suite in unittest.defaultTestLoader.loadTestsFromName("__main__")
             for test in suite if all(word in test.id() for word in sys.argv[1:])]
    print(f"1..{len(tests)}")
    has_failed = False
    for number, test in enumerate(tests, 1):
        result = test.run()
        print("ok" if result.wasSuccessful() else "not ok", number, test.id(), flush=True)
        for _, text in result.errors + result.failures:
            print(textwrap.indent(text, "# "), flush=True)
        has_failed |= not result.wasSuccessful()
    sys.exit(has_failed)
