"""Each planted leak is reported with its cause and its lines: test_planted.py [NAME]."""
import os
import sys

import harness
from harness import HERE, read_marks


class Planted(harness.TestCase):
    def check(self, source, command, without=(), unmarked=(), cached=()):
        process, (report,) = self.observe(*command)
        self.assertEqual((process.returncode, process.stderr, report["warnings"]), (0, "", []))
        groups = {group["type"]: group for group in report["leaks"] + report["cached"]}
        self.assertEqual(len(groups), len(report["leaks"] + report["cached"]), report)
        self.assertEqual({group["type"] for group in report["cached"]}, set(cached))
        self.assertEqual({group["count"] for group in report["leaks"]}, {3}, report)
        sizes = [group["widgets"] for group in report["leaks"]]
        self.assertEqual(sizes, sorted(sizes, reverse=True))

        path = HERE / source
        has_lines = harness.HAS_LINES or source.endswith(".py")

        def line_of(place):
            if not has_lines:
                return self.assertRegex(f"{place['location']} {place['function']}",
                                        r"^planted.*\+0x\w+ (?!None)")
            self.assertTrue(path.samefile(place["file"]), place)
            return place["line"]

        found = {(name, holder["kind"]): holder["place"] and line_of(holder["place"])
                 for name, group in groups.items() for holder in group["holders"]}
        planted = {key: line if has_lines else None
                   for key, line in read_marks(path, "leak").items() if key[0] not in without}
        self.assertEqual(found, {**planted, **dict.fromkeys(unmarked)})

        made = read_marks(path, "made")
        for name, group in groups.items():
            self.assertEqual(line_of(group["made_at"][0]),
                             made.get((name,), made.get(("page",))) if has_lines else None, name)
        return process, groups

    def check_python(self, version, without=()):
        process, groups = self.check(
            "planted.py", [sys.executable, HERE / "planted.py", version], without,
            unmarked=[("InCache", "cache"), ("Question", "toplevels"),
                      ("Preferences", "toplevels")],
            cached=["Current", "Newest", "Preferences"])

        self.assertEqual(process.stdout, "3 3 False\n", "it frees nothing and imports nothing")
        self.assertEqual({name for name, group in groups.items() if group["freed_by_init"]},
                         {"InCycle", "InOwnCallback", "PointedBackAt", "SelfBound"})
        self.assertEqual([groups[name]["state"] for name in ("InCycle", "Question", "Destroyed")],
                         ["removed", "hidden", "destroyed"])
        self.assertEqual(groups["InOwnCallback"]["widgets"], 9)
        self.assertEqual(groups["OnSettings"]["holders"][0]["description"],
                         'a handler for "notify::gtk-theme-name" of GtkSettings')
        self.assertEqual(groups["BehindHelper"]["holders"][0]["chain"], [
            'the attribute "page" of Helper',
            "the bound method Helper.on_changed",
            'a handler for "items-changed" of GListStore',
            'the attribute "model" of Window',
        ])
        self.assertIn('the variable "self"', groups["InLambda"]["holders"][0]["chain"][0])
        self.assertIn("g_input_stream_read_bytes_async",
                      groups["InCall"]["holders"][0]["description"])

    def check_c(self, program):
        _, groups = self.check("planted.c", [os.environ[program]])
        self.assertEqual({name for name, group in groups.items() if group["holders"][0]["guess"]},
                         {"InField", "InVariable", "InOwnCallback"})
        self.assertEqual(groups["InField"]["holders"][0]["chain"][0],
                         "probably a private field of Keeper")
        self.assertEqual(groups["InQdata"]["holders"][0]["name"], "the-page")
        self.assertTrue(groups["InCycle"]["holders"][0]["cycle"])
        self.assertTrue(groups["InOwnCallback"]["holders"][0]["cycle"])
        self.assertFalse(any(group["freed_by_init"] for group in groups.values()))

    def test_python_gtk4(self):
        self.check_python("4")

    def test_python_gtk3(self):
        self.check_python("3", without=["InAction"])

    def test_c_gtk4(self):
        self.check_c("PLANTED_GTK4")

    def test_c_gtk3(self):
        self.check_c("PLANTED_GTK3")

    def test_vala(self):
        _, groups = self.check("planted.vala", [os.environ["PLANTED_VALA"]])
        self.assertIn("closure block", groups["InInnerBlock"]["holders"][0]["chain"][0])


harness.main()
