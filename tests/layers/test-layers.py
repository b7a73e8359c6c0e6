"""The check of the layers notices each kind of fault, in small libraries that are really compiled.

Usage: test-layers.py COMPILER...
"""
import json
import subprocess
import sys
import tempfile
import unittest
from pathlib import Path

CHECK = Path(__file__).with_name("layers.py")
COMPILER = sys.argv[1:]


def defines(name):
    return f"void {name} (void) {{}}\n"


def calls(name, caller="gc_caller"):
    return f"void {name} (void); void {caller} (void) {{ {name} (); }}\n"


class Layers(unittest.TestCase):
    def check(self, files, fault):
        with tempfile.TemporaryDirectory() as folder:
            library = Path(folder, "library")
            commands = []
            for name, text in {"heap/base/any.c": defines("gc_any"), **files}.items():
                (library / name).parent.mkdir(parents=True, exist_ok=True)
                (library / name).write_text(text)
                if name.endswith(".c"):
                    output = f"{len(commands)}.o"
                    subprocess.run([*COMPILER, "-c", library / name, "-o", output],
                                   cwd=folder, check=True)
                    commands.append({"directory": folder, "file": f"library/{name}",
                                     "output": output})
            Path(folder, "compile_commands.json").write_text(json.dumps(commands))

            result = subprocess.run([sys.executable, CHECK, library, folder],
                                    stderr=subprocess.PIPE, text=True)
        self.assertEqual(result.returncode, 1 if fault else 0, result.stderr)
        self.assertIn(fault, result.stderr)

    def test_downwards(self):
        self.check({"start-up.c": calls("gc_any"), "heap/young/a.h": '#include "heap/base/b.h"',
                    "heap/base/b.h": "", "tracers/gtk4/c.h": "#include <gtk/gtk.h>"}, "")

    def test_include_of_a_higher_layer(self):
        self.check({"groups/a.h": '#include "idle/b.h"', "idle/b.h": ""},
                   "groups/a.h includes idle/b.h")

    def test_include_by_bare_name(self):
        self.check({"object/a.h": '#include "gc-b.h"', "inspect/gc-b.h": ""},
                   "object/a.h includes gc-b.h")

    def test_call_of_a_higher_layer(self):
        self.check({"object/a.c": calls("gc_b"), "start-up.c": defines("gc_b")},
                   "object/a.c uses gc_b")

    def test_call_of_a_higher_room(self):
        self.check({"heap/memory/a.c": calls("b"), "heap/young/b.c": defines("b")},
                   "heap/memory/a.c uses b")

    def test_circle_of_calls(self):
        self.check({"heap/a.c": calls("gc_b", "gc_a"), "heap/b.c": calls("gc_a", "gc_b")},
                   "run in a circle")

    def test_circle_of_includes(self):
        self.check({"idle/a.h": '#include "b.h"', "idle/b.h": '#include "a.h"'},
                   "includes run in a circle")

    def test_toolkit_in_probe(self):
        self.check({"probe/a.h": "#include <gtk/gtk.h>"}, "may know no toolkit")

    def test_unknown_folder(self):
        self.check({"heap/attic/a.h": ""}, "has no place in the order")


unittest.main(argv=sys.argv[:1])
