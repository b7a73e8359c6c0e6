"""Ordinary GTK pages, each of which leaks under PyGObject alone.

Each is built by a function that closes a cycle and returns the object that owns the back edge.
"""
import support

support.require_gtk()
from gi.repository import GcObj, Gio, GObject, Gtk  # noqa: E402

SHAPES = {}


class Item(GObject.Object):
    count = GObject.Property(type=int)


class Page(Gtk.Box):
    def __init__(self):
        super().__init__()
        self.note = "mine"

    def on_event(self, *args):
        self.seen = self.note
        return 0

    def make_label(self, *args):
        return Gtk.Label(label=self.note)

    def add(self, widget):
        self.append(widget)
        return widget

    def new_button(self):
        button = Gtk.Button(label="Go")
        button.connect("clicked", self.on_event)
        return button


def shape(build):
    SHAPES[build.__name__] = build
    return build


def strings():
    return Gtk.StringList.new(["a", "b", "c"])


def new_factory(page):
    factory = Gtk.SignalListItemFactory()
    factory.connect("setup", lambda factory, item: item.set_child(page.new_button()))
    return factory


@shape
def child_handler(page):
    return page.add(page.new_button())


@shape
def child_points_back(page):
    label = page.add(Gtk.Label())
    label.page = page
    return label


@shape
def introspected_method_as_handler(page):
    button = page.add(Gtk.Button())
    button.connect("clicked", page.set_focus_child)
    return button


@shape
def gesture_lambda(page):
    gesture = Gtk.GestureClick()
    gesture.connect("pressed", lambda *args, page=page: page.on_event())
    page.add_controller(gesture)
    return gesture


@shape
def shortcut(page):
    action = Gtk.CallbackAction.new(page.on_event)
    controller = Gtk.ShortcutController()
    controller.add_shortcut(Gtk.Shortcut(action=action, trigger=Gtk.NeverTrigger.get()))
    page.add_controller(controller)
    return action


@shape
def draw_function(page):
    area = page.add(Gtk.DrawingArea(hexpand=True))
    area.set_draw_func(page.on_event)
    return area


@shape
def tick_callback(page):
    label = page.add(Gtk.Label())
    label.add_tick_callback(lambda widget, clock, page: True, page)
    return label


@shape
def bound_model(page):
    rows = page.add(Gtk.ListBox())
    rows.bind_model(strings(), page.make_label)
    return rows


@shape
def bound_flow_box_with_handlers_in_its_rows(page):
    rows = page.add(Gtk.FlowBox())
    rows.bind_model(strings(), lambda item: page.new_button())
    return rows


@shape
def action_group(page):
    action = Gio.SimpleAction(name="save")
    action.connect("activate", page.on_event)
    group = Gio.SimpleActionGroup()
    group.add_action(action)
    page.insert_action_group("page", group)
    return action


@shape
def store_item_points_back(page):
    item = Item()
    item.owner = page
    page.store = Gio.ListStore(item_type=Item)
    page.store.append(item)
    return item


@shape
def binding_transform(page):
    page.item = Item()
    page.item.bind_property("count", page.add(Gtk.Label()), "label", 0, lambda *args: page.note)
    return page.item


@shape
def list_factory(page):
    factory = new_factory(page)
    view = Gtk.ListView(model=Gtk.SingleSelection(model=strings()), factory=factory)
    page.add(Gtk.ScrolledWindow(child=view, hexpand=True))
    return factory


@shape
def column_factory(page):
    factory = new_factory(page)
    view = page.add(Gtk.ColumnView(model=Gtk.MultiSelection(model=strings())))
    view.append_column(Gtk.ColumnViewColumn(title="a", factory=factory))
    return factory


@shape
def drop_down_factory(page):
    factory = new_factory(page)
    page.add(Gtk.DropDown(model=strings(), factory=factory))
    return factory


@shape
def filter_and_sorter(page):
    sorter = Gtk.CustomSorter.new(page.on_event)
    model = Gtk.FilterListModel(model=strings(), filter=Gtk.CustomFilter.new(lambda item: page))
    model = Gtk.NoSelection(model=Gtk.SortListModel(model=model, sorter=sorter))
    page.add(Gtk.GridView(model=model, factory=new_factory(page)))
    return sorter


@shape
def tree_list_model(page):
    model = Gtk.TreeListModel.new(strings(), False, True, lambda item, page: None, page)
    page.add(Gtk.ListView(model=Gtk.NoSelection(model=model), factory=new_factory(page)))
    return model


class Rows(GObject.Object, Gio.ListModel):
    def __init__(self, page):
        super().__init__()
        self.page = page
        self.rows = [Item(), Item()]

    def do_get_item_type(self):
        return Item

    def do_get_n_items(self):
        return len(self.rows)

    def do_get_item(self, position):
        return self.rows[position] if position < len(self.rows) else None


@shape
def model_written_in_python(page):
    model = Rows(page)
    page.add(Gtk.ListView(model=Gtk.SingleSelection(model=model), factory=new_factory(page)))
    return model


@shape
def item_of_a_managed_model_points_back(page):
    item, model = Item(), GcObj.Array()
    item.page = page
    model.append(item)
    page.add(Gtk.GridView(model=Gtk.NoSelection(model=model), factory=new_factory(page)))
    return model


@shape
def tree_view_cell_function(page):
    store, cell = Gtk.ListStore(str), Gtk.CellRendererText()
    store.append(["a"])
    column = Gtk.TreeViewColumn("a", cell)
    column.set_cell_data_func(cell, page.on_event)
    page.add(Gtk.TreeView(model=store)).append_column(column)
    return column.get_area()


@shape
def adjustment_handler(page):
    adjustment = page.add(Gtk.SpinButton.new_with_range(0, 9, 1)).get_adjustment()
    adjustment.connect("value-changed", page.on_event)
    return adjustment


@shape
def buffer_handler(page):
    buffer = page.add(Gtk.TextView()).get_buffer()
    buffer.connect("changed", page.on_event)
    return buffer


@shape
def builder_kept_by_the_page(page):
    page.builder = Gtk.Builder(page)
    page.builder.add_from_string("""<interface><object class="GtkButton" id="button">
        <signal name="clicked" handler="on_event"/></object></interface>""")
    return page.add(page.builder.get_object("button"))


CONTAINERS = {
    "stack": (Gtk.Stack, lambda stack, child: stack.add_named(child, "only")),
    "notebook": (Gtk.Notebook, lambda notebook, child: notebook.append_page(child, None)),
    "expander": (Gtk.Expander, Gtk.Expander.set_child),
    "center_box": (Gtk.CenterBox, Gtk.CenterBox.set_end_widget),
    "header_bar": (Gtk.HeaderBar, Gtk.HeaderBar.pack_start),
    "paned": (Gtk.Paned, Gtk.Paned.set_start_child),
    "overlay": (Gtk.Overlay, Gtk.Overlay.add_overlay),
    "grid": (Gtk.Grid, lambda grid, child: grid.attach(child, 0, 0, 1, 1)),
    "list_box": (Gtk.ListBox, Gtk.ListBox.append),
    "popover": (Gtk.MenuButton, lambda button, child: button.set_popover(Gtk.Popover(child=child))),
}


def _inside(container_class, add):
    def build(page):
        button = page.new_button()
        add(page.add(container_class()), button)
        return button

    return build


SHAPES.update({f"inside_{name}": _inside(*how) for name, how in CONTAINERS.items()})


@Gtk.Template(string="""<interface><template class="TemplateRow" parent="GtkBox"><child>
    <object class="GtkButton"><signal name="clicked" handler="on_clicked"/></object>
    </child></template></interface>""")
class TemplateRow(Gtk.Box):
    __gtype_name__ = "TemplateRow"

    @Gtk.Template.Callback()
    def on_clicked(self, button):
        self.clicked = True


@shape
def template_defined_before_init(page):
    row = page.add(TemplateRow())
    row.page = page
    return row.get_first_child()
