"""GcObjGtk3.init() on real windows."""
import functools
import itertools
import threading
import warnings

import gi
import support

gi.require_versions({"Gtk": "3.0", "GcObjGtk3": "1.0"})
from gi.repository import GcObj, GcObjGtk3, Gio, GLib, GObject, Gtk  # noqa: E402

warnings.simplefilter("ignore", DeprecationWarning)
WINDOW = Gtk.Window(default_width=300, default_height=300)
WINDOW.present()
POKED = GObject.param_spec_boolean("poked", "", "", False, GObject.ParamFlags.READABLE)


class Page(Gtk.Box):
    def __init__(self):
        super().__init__()
        self.calls = 0

    def put(self, widget):
        self.add(widget)
        return widget

    def tie(self, thing):
        GObject.Object.connect(thing, "notify::poked", self.on_call)
        return thing

    def on_call(self, *args):
        self.calls += 1
        return False


def rows():
    store = Gtk.TreeStore(str, object)
    store.append(store.append(None, ["a", None]), ["b", None])
    return store


def menu_model():
    inner, model = Gio.Menu(), Gio.Menu()
    inner.append("Item", "page.action")
    model.append_section("Section", inner)
    model.append_submenu("Submenu", inner)
    return model


def actions(page):
    group, action = Gio.SimpleActionGroup(), Gio.SimpleAction(name="action")
    group.add_action(action)
    page.insert_action_group("page", group)
    return page.tie(action)


# Each returns an object of the page that refers to it.

def use_button(page):
    return page.tie(page.put(Gtk.CheckButton(label="Go")).get_child())


def use_internal_child(page):
    return page.tie(page.put(Gtk.ScrolledWindow()).get_vscrollbar())


def use_adjustment(page):
    return page.tie(page.put(Gtk.ScrolledWindow(child=Gtk.TextView())).get_vadjustment())


def use_style_context(page):
    return page.tie(page.put(Gtk.Label()).get_style_context())


def use_submenu(page):
    item = Gtk.MenuItem(label="Item")
    outer = Gtk.MenuItem(label="Outer", submenu=Gtk.Menu(child=item))
    Gtk.Menu(child=outer).attach_to_widget(page)
    return page.tie(item)


def use_scrolled_popover(page):
    button, inner = Gtk.Button(), Gtk.Button()
    page.put(Gtk.ScrolledWindow(child=button))
    Gtk.Popover(relative_to=button, child=inner)
    return page.tie(inner)


def use_model_popover(page):
    action = actions(page)
    page.put(Gtk.MenuButton(menu_model=menu_model()))
    return action


def use_model_menu(page):
    action = actions(page)
    page.put(Gtk.MenuButton(use_popover=False)).set_menu_model(menu_model())
    page.put(Gtk.MenuBar.new_from_model(menu_model()))
    return action


def use_accel_group(page):
    group, menu = Gtk.AccelGroup(), Gtk.Menu()
    group.connect(ord("a"), 0, 0, page.on_call)
    menu.set_accel_group(group)
    menu.attach_to_widget(page)
    return page.tie(group)


def use_text_tag(page):
    buffer = page.put(Gtk.TextView()).get_buffer()
    tag = buffer.create_tag("link")
    buffer.insert_with_tags(buffer.get_start_iter(), "text", tag)
    return page.tie(tag)


def use_anchored_child(page):
    view, button = page.put(Gtk.TextView()), Gtk.Button()
    buffer = view.get_buffer()
    view.add_child_at_anchor(button, buffer.create_child_anchor(buffer.get_start_iter()))
    view.add_child_in_window(page.tie(Gtk.Label()), Gtk.TextWindowType.TEXT, 0, 0)
    return page.tie(button)


def use_tree_view(page):
    store, cell = rows(), Gtk.CellRendererText()
    store[0][1] = page
    store.set_sort_func(0, page.on_call)
    visible = store.filter_new()
    visible.set_visible_func(lambda *args: bool(page))
    view = page.put(Gtk.TreeView(model=Gtk.TreeModelSort(model=visible)))
    view.insert_column_with_data_func(0, "Name", cell, page.on_call)
    view.set_cursor(Gtk.TreePath.new_first())
    view.scroll_to_cell(Gtk.TreePath.new_first())
    view.set_search_equal_func(page.on_call)
    page.tie(view.get_selection()).set_select_function(page.on_call)
    page.tie(view.get_column(0))
    return page.tie(cell)


def use_combo_box(page):
    combo, cell = page.put(Gtk.ComboBox(model=page.tie(rows()), active=0)), Gtk.CellRendererText()
    combo.pack_start(cell, True)
    combo.set_cell_data_func(cell, page.on_call)
    combo.set_row_separator_func(page.on_call)
    return page.tie(cell)


def use_completion(page):
    completion = Gtk.EntryCompletion(model=rows())
    completion.set_match_func(page.on_call)
    page.put(Gtk.Entry(completion=completion))
    return page.tie(completion)


def use_list_and_flow_box(page):
    store = Gio.ListStore()
    store.append(page.tie(GObject.Object()))
    page.put(Gtk.FlowBox()).bind_model(store, lambda item: page.tie(Gtk.Label()))
    box = page.put(Gtk.ListBox())
    box.set_header_func(lambda row, before: row.set_header(page.tie(Gtk.Label())))
    box.bind_model(store, lambda item: page.tie(Gtk.Label()))
    return page.tie(store)


def use_notebook(page):
    notebook, labels = page.put(Gtk.Notebook()), [page.tie(Gtk.Label()) for _ in range(4)]
    notebook.append_page_menu(*labels[:3])
    notebook.set_action_widget(labels[3], Gtk.PackType.END)
    return labels[1]


def use_builder(page):
    page.builder = Gtk.Builder.new_from_string(
        """<interface><object class="GtkButton" id="button">
             <signal name="notify::poked" handler="on_call"/></object></interface>""", -1)
    page.builder.connect_signals(page)
    return page.put(page.builder.get_object("button"))


def use_ui_manager(page):
    group, page.manager = Gtk.ActionGroup(name="page"), Gtk.UIManager()
    group.add_actions([("File", None, "File"), ("Open", None, "Open", "<Ctrl>o", "", page.on_call)])
    page.manager.insert_action_group(group)
    page.manager.add_ui_from_string(
        """<ui><menubar><menu action="File"><menuitem action="Open"/></menu></menubar>
           <toolbar><toolitem action="Open"/></toolbar></ui>""")
    page.put(page.manager.get_widget("/menubar"))
    page.put(page.manager.get_widget("/toolbar"))
    return page.tie(group.get_action("Open"))


def use_gesture(page):
    page.gesture = Gtk.GestureMultiPress.new(page.put(Gtk.EventBox()))
    page.put(Gtk.Label()).page = page
    return page.tie(page.gesture)


def use_stray_child(page):
    for container in (Gtk.ListBox(), Gtk.TextView(), Gtk.Stack(), Gtk.Grid(), Gtk.Notebook()):
        stray = page.tie(Gtk.Label())
        stray.page = page
        stray.set_parent(page.put(container))
    return stray


def use_terminal(page):
    vte = support.import_if_installed("Vte-2.91")
    if vte is None:
        return use_button(page)
    terminal = page.put(vte.Terminal())
    terminal.set_pty(page.tie(vte.Pty.new_sync(vte.PtyFlags.DEFAULT, None)))
    return page.tie(terminal.get_vadjustment())


def show_and_remove(page):
    page.show_all()
    WINDOW.hide()  # or a notebook is realized with no size, and GTK complains
    WINDOW.add(page)
    WINDOW.show()
    page.child_focus(Gtk.DirectionType.TAB_FORWARD)
    support.wait_for_frame(WINDOW)
    WINDOW.remove(page)
    support.wait_for_frame(WINDOW)


class Uses(support.TestCase):
    def check_use(self, use, is_shown):
        page = Page()
        part = use(page)
        watches = page.weak_ref(), part.weak_ref()
        if is_shown:
            show_and_remove(page)
        del page
        GcObj.collect()

        calls = watches[0]().calls
        part.emit("notify::poked", POKED)
        self.assertEqual(watches[0]().calls, calls + 1)

        del part
        GcObj.collect()
        for watch in watches:
            self.assertIsNone(watch() and str(GcObj.find_retaining_path(watch)))


for name in [name for name in globals() if name.startswith("use_")]:
    for state in ("unshown", "shown"):
        setattr(Uses, f"test_{name[4:]}_{state}",
                functools.partialmethod(Uses.check_use, globals()[name], state == "shown"))


@Gtk.Template(string="""<interface><template class="TemplatePage" parent="GtkBox">
    <child><object class="GtkButton" id="button"><signal name="clicked" handler="on_click"/>
    </object></child></template></interface>""")
class TemplatePage(Gtk.Box):
    __gtype_name__ = "TemplatePage"
    button = Gtk.Template.Child()

    @Gtk.Template.Callback()
    def on_click(self, button):
        self.is_clicked = True


class Shelf(Gtk.Container):
    """Its methods need its attributes."""

    def __init__(self, log):
        super().__init__()
        self.set_has_window(False)
        self.items, self.log = [], log

    def do_add(self, child):
        self.items.append(child)
        child.set_parent(self)

    def do_remove(self, child):
        self.items.remove(child)
        child.unparent()

    def do_forall(self, include_internals, callback, *data):
        for child in list(self.items):
            callback(child, *data)

    def do_destroy(self):
        self.log.append("shelf")
        Gtk.Container.do_destroy(self)


GcObjGtk3.init()


class LaterShelf(Shelf):
    def do_destroy(self):
        self.log.append("later")
        Shelf.do_destroy(self)


def dead_page():
    page = Page()
    page.tie(page.put(Gtk.Button()))
    return page.weak_ref()


class Lifetimes(support.TestCase):
    def test_template(self):
        page = TemplatePage()
        show_and_remove(page)
        button, watch = page.button, page.weak_ref()
        del page
        GcObj.collect()
        button.clicked()
        self.assertTrue(watch().is_clicked)
        del button
        self.assert_freed(watch)

    def test_held_child_is_not_destroyed(self):
        page, label, log = dead_page()(), Gtk.Label(), []
        page.put(Gtk.Frame(child=label))
        label.connect("destroy", log.append)
        watch = page.weak_ref()
        del page
        GcObj.collect()
        self.assertTrue(label.is_ancestor(watch()))

        label.get_parent().remove(label)
        self.assert_freed(watch)
        self.assertEqual(log, [])

    def test_destroy_runs_once_from_the_top(self):
        page, log = dead_page()(), []
        child = page.put(Gtk.Label())
        page.note, child.note, child.page = "page", "child", page
        for widget in page, child:
            widget.connect("destroy", lambda widget: log.append(widget.note))
        watch = page.weak_ref()
        del page, child, widget
        self.assert_freed(watch)
        self.assertEqual(log, ["page", "child"])

    def test_python_container(self):
        for cls, is_top in itertools.product((Shelf, LaterShelf), (False, True)):
            page, log = Page(), []
            shelf = cls(log)
            shelf.add(page if is_top else page.tie(Gtk.Label()))
            page.put(page.tie(Gtk.Label()) if is_top else shelf).shelf = shelf
            watches = page.weak_ref(), shelf.weak_ref()
            del page, shelf
            self.assert_freed(*watches)
            self.assertIn("shelf", log)

    def test_destroyed_window(self):
        window = Gtk.Window()
        window.keys = Gtk.AccelGroup()
        window.keys.connect(ord("w"), 0, 0, window.close)
        window.add_accel_group(window.keys)
        watch = window.weak_ref()
        del window
        GcObj.collect()
        window = watch()
        window.destroy()
        watch = window.keys.weak_ref()
        del window
        self.assert_freed(watch)

    def check_kept_until(self, thing, end):
        page = Page()
        page.thing = page.tie(thing.pop())
        watch = page.weak_ref()
        del page
        GcObj.collect()
        end(watch().thing)
        self.assert_freed(watch)

    def test_status_icon_stays_while_visible(self):
        self.check_kept_until([Gtk.StatusIcon()], lambda icon: icon.set_visible(False))

    def test_gesture_stays_while_its_widget_is_in_a_window(self):
        window = Gtk.Window()
        self.check_kept_until([Gtk.GestureMultiPress.new(window)], lambda gesture: window.destroy())

    def test_menu_stays_while_open(self):
        menus = [Gtk.Menu(child=Gtk.MenuItem(label="Item"), visible=True)]
        menus[0].get_parent().show_all()
        self.check_kept_until(menus, lambda menu: menu.get_parent().hide())


class Loops(support.TestCase):
    def run_dialog(self, inside):
        dialog = Gtk.Dialog()

        def respond():
            try:
                inside()
            finally:
                dialog.response(Gtk.ResponseType.OK)

        GLib.idle_add(respond)
        self.assertEqual(dialog.run(), Gtk.ResponseType.OK)
        dialog.destroy()

    def test_private_fields_are_read_in_main_loops(self):
        def collect_tree_view():
            page = Page()
            use_tree_view(page)
            watch = page.weak_ref()
            del page
            self.assert_freed(watch)

        self.run_dialog(collect_tree_view)
        GLib.idle_add(collect_tree_view)
        GLib.idle_add(Gtk.main_quit)
        Gtk.main()

    def test_dialog_in_a_handler_of_a_closed_page(self):
        def close(button):
            WINDOW.remove(button.get_parent())
            other = dead_page()
            self.run_dialog(lambda: self.assert_freed(other))
            button.get_parent().on_call()

        page = dead_page()()
        WINDOW.add(page)
        page.put(Gtk.Button()).connect("clicked", close)
        watch = page.weak_ref()
        del page
        watch().get_children()[-1].clicked()
        self.assertEqual(watch().calls, 1)
        self.assert_freed(watch)

    def test_worker_drops_a_tree(self):
        worker = threading.Thread(target=[Gtk.Box(child=Gtk.Label())].clear)
        worker.start()
        worker.join()
        self.assert_freed(dead_page())

    def test_worker_fills_its_own_store(self):
        lengths = []

        def fill():
            store = Gtk.ListStore(GObject.Object, object)
            for _ in range(support.scaled(2000)):
                store.append([GObject.Object(), store])
                if len(store) % 50 == 0:
                    lengths.append(len(store))
                    store.clear()

        worker = threading.Thread(target=fill)
        worker.start()
        while worker.is_alive():
            GcObj.collect()
            support.spin(1)
        self.assertEqual(set(lengths), {50})


class Processes(support.TestCase):
    def test_wrong_toolkit(self):
        versions = gi.Repository.get_default().enumerate_versions
        cases = [("4.0", "GcObjGtk3", "GcObjGtk"), ("3.0", "GcObjGtk", "GcObjGtk3")]
        for version, wrong, right in cases if versions("GcObjGtk") else ():
            process = support.run_script(f"""
                import gi
                gi.require_versions({{"Gtk": "{version}", "{wrong}": "1.0"}})
                from gi.repository import {wrong}
                {wrong}.init()""")
            self.assertRegex(process.stderr, rf"RuntimeError: .* Call {right}\.init\(\) instead")

    def test_widgets_on_another_thread_stop_tracing(self):
        self.assert_script_prints("""
            import threading
            from test_gtk3 import GcObj, dead_page
            worker = threading.Thread(target=dead_page)
            worker.start()
            worker.join()
            watch = dead_page()
            GcObj.collect()
            print(watch().calls)""", "0\n")


if __name__ == "__main__":
    support.main()
