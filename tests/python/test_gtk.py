"""GcObjGtk.init() on real windows."""
import ctypes
import gc
import os
import warnings
import weakref

import pages
import support
from gi.repository import GcObj, GcObjGtk, GObject, Gtk

EARLY_PAGE = pages.Page()
pages.child_handler(EARLY_PAGE)
GcObjGtk.init()
GcObjGtk.init()

WINDOW = Gtk.Window(default_width=300, default_height=300)
WINDOW.present()


@Gtk.Template(string="""<interface><template class="TemplatePage" parent="GtkBox">
    <signal name="notify::spacing" handler="on_event"/>
    <child><object class="GtkButton" id="button">
      <signal name="clicked" handler="on_event"/>
      <child><object class="GtkGestureClick">
        <signal name="pressed" handler="on_event" object="TemplatePage" swapped="no"/>
      </object></child>
    </object></child>
    <child><object class="TemplateRow"/></child></template></interface>""")
class TemplatePage(Gtk.Box):
    __gtype_name__ = "TemplatePage"
    button = Gtk.Template.Child()

    @Gtk.Template.Callback()
    def on_event(self, *args):
        self.seen = args[0]


class Plugin(Gtk.Box):
    __gtype_name__ = "Plugin"

    def __init__(self):
        super().__init__()
        self.note = "mine"
        Plugin.last = weakref.ref(self)


C = ctypes.CDLL("libgtk-4.so.1")
C.g_object_new.restype = C.g_type_from_name.restype = ctypes.c_void_p


def make_in_c(cls):
    return C.g_object_new(ctypes.c_void_p(C.g_type_from_name(cls.__gtype__.name.encode())), None)


def show_and_remove(page):
    WINDOW.set_child(page)
    support.spin_until(lambda: page.get_height() > 0)
    WINDOW.set_child(None)
    # The window lets go of its focus after the next frame.
    support.wait_for_frame(WINDOW)


class Shapes(support.TestCase):
    def check_shape(self, build):
        page = pages.Page()
        watch, owner = page.weak_ref(), build(page)
        show_and_remove(page)
        del page
        GcObj.collect()
        self.assertEqual(watch().note, "mine")

        with support.HEAP.inhibit():
            del owner
            gc.collect()
            self.assertIsNotNone(watch(), "PyGObject alone frees this page")
        self.assert_freed(watch)


for _name, _build in pages.SHAPES.items():
    setattr(Shapes, f"test_{_name}", lambda self, build=_build: self.check_shape(build))


class Pages(support.TestCase):
    def test_a_template(self):
        page = TemplatePage()
        show_and_remove(page)
        button, watches = page.button, [page.weak_ref(), page.get_last_child().weak_ref()]
        del page
        GcObj.collect()
        button.emit("clicked")
        self.assertIs(button.get_parent().seen, button)
        del button
        self.assert_freed(*watches)

    def test_a_widget_that_c_has_made_and_not_yet_adopted(self):
        address = ctypes.c_void_p(make_in_c(Plugin))
        C.g_object_add_weak_pointer(address, ctypes.byref(address))
        GcObj.collect()
        self.assertTrue(address)

        box = Gtk.Box.new(Gtk.Orientation.VERTICAL, 0)
        C.gtk_box_append(ctypes.c_void_p(hash(box)), address)
        box.myself = box
        del box
        GcObj.collect()
        self.assertFalse(address)

    def test_a_widget_that_only_a_builder_has_seen(self):
        builder = Gtk.Builder.new_from_string(
            '<interface><object class="GtkBox"><child><object class="Plugin"/></child></object>'
            '</interface>', -1)
        watch = Plugin.last
        del builder
        self.assert_freed(watch)

    def test_init_without_the_overrides_warns_once(self):
        process = support.run_script("""
            import sys
            sys.path[:] = [each for each in sys.path if "gir/python" not in each]
            import gi
            gi.require_version("GcObjGtk", "1.0")
            from gi.repository import GcObjGtk
            GcObjGtk.init()
            GcObjGtk.init()
        """)
        self.assertEqual(process.stderr.count("overrides of GcObj are not loaded"), 1)
        self.assertRegex(process.stderr, "installed in /")

    def test_a_scope_that_chains_up_gets_what_its_base_returns(self):
        class Scope(GObject.Object, Gtk.BuilderScope):
            def do_create_closure(self, builder, name, flags, obj):
                return getattr(builder.get_current_object(), name)

        class Logging(Scope):
            def do_create_closure(self, builder, name, flags, target):
                handler = super().do_create_closure(builder, name, flags, obj=target)
                return lambda *args: log.append(name) or handler(*args)

        log, page = [], pages.Page()
        builder = Gtk.Builder()
        builder.set_current_object(page)
        builder.set_scope(Logging())
        builder.add_from_string('<interface><object class="GtkButton" id="button">'
                                '<signal name="clicked" handler="on_event"/></object></interface>')
        page.append(builder.get_object("button"))
        page.get_last_child().emit("clicked")
        self.assertEqual((log, page.seen), (["on_event"], "mine"))
        watch = page.weak_ref()
        del page, builder
        self.assert_freed(watch)

    def test_a_forked_child_leaves_its_parents_widgets_alone(self):
        with support.HEAP.inhibit():
            page = pages.Page()
            pages.child_handler(page)
            watch = page.weak_ref()
            del page
            GcObj.collect()
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", DeprecationWarning)  # GTK has threads
            child = os.fork()
        if child == 0:
            GcObj.collect()
            os._exit(watch() is None)
        self.assertEqual(os.waitpid(child, 0)[1], 0)
        self.assert_freed(watch)

    def test_a_page_made_before_init(self):
        watch = globals().pop("EARLY_PAGE").weak_ref()
        self.assert_freed(watch)

    def test_a_shown_page_keeps_working(self):
        WINDOW.set_child(pages.Page())
        pages.child_handler(WINDOW.get_child())
        GcObj.collect()
        WINDOW.get_child().get_first_child().emit("clicked")
        self.assertEqual(WINDOW.get_child().seen, "mine")
        WINDOW.set_child(None)

    def test_a_destroyed_window(self):
        window = Gtk.Window(child=Gtk.Button())
        window.get_child().connect("clicked", lambda button, window=window: window.close())
        window.present()
        watch = window.weak_ref()
        del window
        GcObj.collect()
        support.wait_for_frame(watch())
        watch().destroy()
        support.spin(20)
        self.assert_freed(watch)

    def test_nested_pages(self):
        top = page = pages.Page()
        for _ in range(support.scaled(300)):
            pages.child_handler(page)
            page = page.add(pages.Page())
        watches = top.weak_ref(), page.weak_ref()
        del top, page
        self.assert_freed(*watches)

    def test_by_itself_in_idle_time(self):
        page = pages.Page()
        pages.child_handler(page)
        watch = page.weak_ref()
        del page
        support.spin_until(lambda: watch() is None)

    def test_an_expression_follows_managed_properties(self):
        class Named(GcObj.Object):
            name = GcObj.Property(type=str)

        node = Named(name="a")
        builder = Gtk.Builder()
        builder.expose_object("node", node)
        builder.add_from_string(f"""<interface><object class="GtkLabel" id="label">
            <binding name="label"><lookup name="name" type="{Named.__gtype__.name}">node</lookup>
            </binding></object></interface>""")
        label = builder.get_object("label")
        self.assertEqual(label.get_label(), "a")
        node.name = "b"
        self.assertEqual(label.get_label(), "b")

    def test_a_builder_that_goes_between_two_collections_at_exit(self):
        self.assert_script_prints("""
            import atexit, sys

            def build():
                global builder
                builder = Gtk.Builder({"on_clicked": print})
                builder.add_from_string('''<interface><object class="GtkButton" id="button">
                    <signal name="clicked" handler="on_clicked"/></object></interface>''')
                print("built")

            atexit.register(build)  # runs after the first collection
            import support
            support.require_gtk()
            from gi.repository import GcObj, GcObjGtk, Gtk

            GcObjGtk.init()
            sys.kept = GcObj.Object()
        """, "built\n")


if __name__ == "__main__":
    support.main()
