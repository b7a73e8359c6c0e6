"""What is special to Python programs, and the pytest plugin."""
import os
import sys

import harness
from harness import run

START = """
import gi
gi.require_version("Gtk", "4.0")
from gi.repository import GLib, Gtk
Gtk.init()
window = Gtk.Window()

def show(widget):
    window.set_child(widget)
    window.set_child(None)
    return widget

class Page(Gtk.Box):
    def __init__(self):
        super().__init__()
        button = Gtk.Button()
        button.connect("clicked", self.on_event)
        self.append(button)

    def on_event(self, *args):
        pass
"""
START_GTK3 = START.replace("4.0", "3.0").replace("append", "add")

WITH_LIBRARY = {name: os.environ[name]
                for name in ("PYTHONPATH", "LD_LIBRARY_PATH", "GI_TYPELIB_PATH")}


class Python(harness.TestCase):
    def script(self, text, name="app.py"):
        return self.write(name, START + harness.textwrap.dedent(text))

    def test_names_stay_text(self):
        name = 'a"\\\n\033[31m\u202e\U0001f600%s'
        script = self.script(f"""
            globals()[{name!r}] = [show(Gtk.Label()), show(Gtk.Label())]
        """, name=os.fsdecode(b"\xff\033]0;x\a.py"))
        _, (report,) = self.observe(sys.executable, script)
        self.assertEqual(report["leaks"][0]["holders"][0]["name"], name)
        text = run(sys.executable, script).stderr
        self.assertIn('"a"\\\\x0a\\x1b[31m\\u202e\U0001f600%s"', text)
        self.assertIn("\ufffd\\x1b]0;x\\x07.py:", text)

    def test_before_the_exit_handlers_and_after_an_exception(self):
        process, (report,) = self.observe(sys.executable, self.script("""
            import atexit
            pile = [show(Gtk.Label()) for _ in range(2)]
            spare = [Gtk.Label() for _ in range(5)]
            atexit.register(pile.clear)
            atexit.register(print, "goodbye")
            raise KeyError
        """))
        self.assertEqual((process.returncode, process.stdout, report["count"]), (1, "goodbye\n", 2))

    def test_what_hangs_from_what(self):
        _, (report,) = self.observe(sys.executable, self.script("""
            cached = show(Gtk.Frame())
            cached.rows = [show(Gtk.Label()) for _ in range(4)]
            for _ in range(2):
                show(Page()).extra = show(Gtk.Spinner())
            GLib.timeout_add_seconds(1000, print, Gtk.Separator())
        """))
        self.assertEqual([(group["type"], group["count"], group["widgets"], group["state"])
                          for group in report["leaks"] + report["cached"]],
                         [("Page", 2, 6, "removed"), ("GtkLabel", 4, 4, "removed"),
                          ("GtkSeparator", 1, 1, "never_shown"), ("GtkFrame", 1, 5, "removed")])

    def test_one_of_a_pile_that_is_also_held_elsewhere(self):
        _, (report,) = self.observe(sys.executable, self.script("""
            by_number = {number: show(Gtk.Label()) for number in range(3)}
            newest = by_number[2]
        """))
        self.assertEqual((report["count"], report["cached"]), (3, []))

    def test_a_page_that_is_held_through_its_child(self):
        _, (report,) = self.observe(sys.executable, self.script("""
            for _ in range(3):
                button = show(Page()).get_first_child()
                button.tip = show(Gtk.Label())
                GLib.timeout_add_seconds(1000, print, button)
            del button
        """))
        (group,) = report["leaks"]
        self.assertEqual((group["type"], group["widgets"]), ("Page", 9))
        self.assertEqual([holder["kind"] for holder in group["holders"] if not holder["cycle"]],
                         ["timeout"])

    def test_a_callback_of_a_widget_under_construction(self):
        _, (report,) = self.observe(sys.executable, self.script("""
            class Rows(Gtk.ListBox):
                __gtype_name__ = "Rows"

                def __init__(self):
                    super().__init__()
                    self.set_sort_func(lambda *rows: self)

            for _ in range(2):
                description = "<interface><object class='Rows' id='rows'/></interface>"
                show(Gtk.Builder.new_from_string(description, -1).get_object("rows"))
        """))
        self.assertEqual([(group["count"], group["freed_by_init"]) for group in report["leaks"]],
                         [(2, True)])

    def test_many_that_know_each_other(self):
        _, (report,) = self.observe(sys.executable, self.script("""
            pages = [show(Page()) for _ in range(20)]
            for page in pages:
                page.siblings = pages
                GLib.timeout_add_seconds(1000, page.on_event)
            del pages, page
        """))
        (group,) = report["leaks"]
        self.assertEqual([(holder["kind"], holder["count"]) for holder in group["holders"]],
                         [("timeout", 20), ("handler", 20)])

    def test_the_variables_of_functions(self):
        _, (report,) = self.observe(sys.executable, self.script("""
            def fail(label):
                try:
                    raise KeyError
                except KeyError as error:
                    return error

            def load(spinner):
                yield

            errors = [fail(show(Gtk.Label())) for _ in range(2)]
            loads = [load(show(Gtk.Spinner())) for _ in range(2)]
        """))
        self.assertEqual([group["holders"][0]["chain"][0] for group in report["leaks"]],
                         ["the variables of a call to fail()", "the generator load"])

    def test_menus_and_dialogs_that_gtk3_keeps_apart(self):
        if os.environ["GCOBJ_HAS_GTK3"] != "true":
            return
        _, (report,) = self.observe(sys.executable, self.write("app.py", START_GTK3 + """
for _ in range(2):
    page, menu = Gtk.Box(), Gtk.Menu()
    menu.attach_to_widget(page)
    menu.connect("deactivate", print, page)
    window.add(page)
    window.remove(page)
del page, menu
buttons = [Gtk.FileChooserButton() for _ in range(4)]
"""))
        self.assertEqual([(group["count"], [holder["cycle"] for holder in group["holders"]])
                          for group in report["leaks"] + report["cached"]], [(2, [True])])

    def test_a_program_with_the_collector(self):
        process, (report,) = self.observe(sys.executable, self.script("""
            gi.require_version("GcObjGtk", "1.0")
            from gi.repository import GcObjGtk
            GcObjGtk.init()
            for _ in range(3):
                show(Page())
            for _ in range(2):
                GLib.timeout_add_seconds(1000, show(Page()).on_event)
        """), env=WITH_LIBRARY)
        self.assertEqual((process.stderr, report["count"]), ("", 2))
        self.assertEqual([holder["kind"] for holder in report["leaks"][0]["holders"]],
                         ["timeout", "handler"])

    def test_a_held_child_keeps_its_page_in_gtk3(self):
        if os.environ["GCOBJ_HAS_GTK3"] != "true":
            return
        script = START_GTK3 + """
gi.require_versions({"GcObj": "1.0", "GcObjGtk3": "1.0"})
from gi.repository import GcObj, GcObjGtk3
GcObjGtk3.init()
page = Page()
held = page.get_children()
held[0].disconnect_by_func(page.on_event)
page.myself, page = page, page.weak_ref()
print(GcObj.find_retaining_path(page))
"""
        output = run("-c", script, command=sys.executable, env=WITH_LIBRARY).stdout
        self.assertIn('held by field "parent" of GtkButton', output)

    def test_the_manual_has_a_real_report(self):
        root = harness.HERE.parent.parent
        report = run(sys.executable, "examples/task-list.py", cwd=root).stderr
        self.assertIn(report.partition(", as it quit: ")[2] or "no report",
                      (root / "docs/leaks.md").read_text())

    def test_pytest_fixture(self):
        tests = self.script("""
            import pytest
            pytestmark = pytest.mark.usefixtures("no_leaked_widgets")

            @pytest.fixture
            def own_window():
                window = Gtk.Window()
                yield window
                window.destroy()

            def test_leaks():
                Gtk.Settings.get_default().connect("notify", show(Page()).on_event)  # here

            def test_after_a_leak(own_window):
                label = show(Gtk.Label())
                label.myself = label
                own_window.set_child(Page())

            def test_fails_by_itself():
                show(Page())
                assert "its own" == "failure"
        """, name="test_app.py")
        line = tests.read_text().split("# here")[0].count("\n") + 1
        output = run("-m", "pytest", "-p", "pytest_gcobj", "-p", "no:cacheprovider", "-v", tests,
                     command=sys.executable, cwd=self.folder,
                     env={**WITH_LIBRARY, "PYTEST_DISABLE_PLUGIN_AUTOLOAD": "1"}).stdout
        self.assertIn("test_after_a_leak PASSED", output)
        self.assertIn("2 failed, 1 passed", output)
        self.assertIn(f"connected at test_app.py:{line} in test_leaks()", output)
        self.assertEqual(output.count("Made at"), 1, output)


harness.main()
