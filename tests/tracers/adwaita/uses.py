"""A small page for each use of each libadwaita type: see pagetests.py."""
import gi
from pagetests import box, then
from sweep import Paintable

gi.require_version("Adw", "1")
from gi.repository import Adw, Gio, GObject, Gtk  # noqa: E402

Adw.init()
VERSION = Adw.get_minor_version()
GI_HAS_EXPRESSIONS = gi.version_info >= (3, 48)
Button = Gtk.Button


def untied(thing):
    return thing


def strings():
    return Gtk.StringList.new(["a", "b"])


def menu():
    return then(Gio.Menu(), "append", "Item", "win.item")


def icon():
    return Gio.ThemedIcon.new("list-add-symbolic")


def factory():
    return Gtk.SignalListItemFactory()


def paged(container, method, tie):
    """A container that makes a page object for each child."""
    for _ in range(2):
        page = getattr(container, method)(tie(Button()))
    tie(page)
    return container


def stack(tie):
    result = Adw.ViewStack()
    result.add_titled(tie(Button()), "a", "A")
    tie(result.add_titled(Button(), "b", "B"))
    return result


def switched(switcher, tie):
    pages = tie(stack(tie))
    return box(switcher(stack=pages), pages)


def switcher_inside(tie):
    """A cycle of libadwaita's own."""
    pages = stack(tie)
    pages.add_titled(Adw.ViewSwitcher(stack=pages), "c", "C")
    return pages


def replaced_stack(tie):
    switcher = Adw.ViewSwitcher(stack=Adw.ViewStack())
    return then(switcher, "set_stack", stack(tie))


def tabs(tie):
    view = Adw.TabView()
    view.append_pinned(tie(Button()))
    tie(view.append(tie(Button())))
    return view


def with_tabs(observer, tie):
    view = tie(tabs(tie))
    return box(observer(view=view), view)


def tab_icons(tie):
    view = Adw.TabView(default_icon=tie(icon()), menu_model=tie(menu()))
    page = view.append(Button())
    page.set_icon(tie(icon()))
    page.set_indicator_icon(tie(icon()))
    return view


def closed_tab(tie):
    view = tabs(tie)
    view.close_page(view.append(Button()))
    return box(Adw.TabBar(view=view), view)


def moved_tab(tie):
    source, target = Adw.TabView(), Adw.TabView()
    source.transfer_page(tie(source.append(tie(Button()))), target, 0)
    return box(Adw.TabBar(view=source), source, Adw.TabBar(view=target), target)


def overview(tie):
    view = tie(tabs(tie))
    return Adw.TabOverview(view=view, child=view)


def indicated(indicator, tie):
    carousel = tie(then(Adw.Carousel(), "append", tie(Button())))
    return box(carousel, indicator(carousel=carousel))


def toasts(tie, *priorities):
    overlay = Adw.ToastOverlay()
    for priority in priorities:
        overlay.add_toast(tie(Adw.Toast(title="Done", priority=priority)))
    return overlay


def preferences(tie):
    group = tie(Adw.PreferencesGroup(header_suffix=tie(Button())))
    group.add(tie(Adw.ActionRow(title="Row", activatable=True)))
    return tie(then(Adw.PreferencesPage(title="Page"), "add", group))


def animation(kind, tie, **properties):
    button = Button()
    target = tie(Adw.PropertyAnimationTarget.new(button, "opacity"))
    button.animation = tie(kind(widget=button, target=target, value_to=1, **properties))
    return button


def finished_animation(tie):
    button = animation(Adw.TimedAnimation, tie)
    button.animation.play()
    return button


def enum_row(tie):
    model = Adw.EnumListModel.new(Gtk.Orientation)
    return Adw.ComboRow(model=tie(model), factory=factory())


def expression(tie):
    label = Gtk.ConstantExpression.new_for_value(tie(Gtk.StringObject.new("a")))
    return listed(then(Adw.ComboRow(model=strings()), "set_expression",
                       Gtk.PropertyExpression.new(Gtk.StringObject, label, "string")))


def listed(row):
    return then(Gtk.ListBox(), "append", row)


def navigation_page(tie, tag=None):
    return tie(Adw.NavigationPage(child=tie(Button()), title="Page", tag=tag))


def navigation(tie):
    view = Adw.NavigationView()
    view.add(navigation_page(tie, "first"))
    view.push(navigation_page(tie))
    view.add(navigation_page(tie, "spare"))
    return view


def split_view(tie, **properties):
    return Adw.NavigationSplitView(sidebar=navigation_page(tie), content=navigation_page(tie),
                                   **properties)


def new_breakpoint(condition="min-width: 1px"):
    return Adw.Breakpoint.new(Adw.BreakpointCondition.parse(condition))


def breakpoint_bin(child, point):
    result = Adw.BreakpointBin(child=child, width_request=100, height_request=100)
    return then(result, "add_breakpoint", point)


def setter(tie, condition):
    """The setter holds both the value that it sets and the one that it would put back."""
    point, holder = new_breakpoint(condition), Adw.Bin(child=tie(Button()))
    point.add_setter(holder, "child", GObject.Value(Gtk.Widget, tie(Button())))
    point.add_setter(holder, "opacity", 0.5)
    point.add_setter(holder, "name", "narrow")
    return breakpoint_bin(holder, tie(point))


def layouts(tie):
    view = Adw.MultiLayoutView()
    for _ in range(2):
        view.add_layout(tie(Adw.Layout(content=tie(box(Adw.LayoutSlot(id="main"))))))
    view.set_child("main", tie(Button()))
    view.set_child("without-slot", tie(Button()))
    return view


def spinner_paintable(tie):
    image = Gtk.Image()
    return then(image, "set_from_paintable", tie(Adw.SpinnerPaintable(widget=image)))


NORMAL, HIGH = Adw.ToastPriority.NORMAL, Adw.ToastPriority.HIGH

# By the minor version that brought the types.
USES_SINCE = {
    2: {
        "about_window": lambda tie: tie(Adw.AboutWindow(application_name="About")),
        "action_row": lambda tie: listed(then(
            then(tie(Adw.ActionRow()), "add_prefix", tie(Button())), "add_suffix", tie(Button()))),
        "activatable_widget": lambda tie: listed(then(
            Adw.ActionRow(activatable_widget=(switch := tie(Gtk.Switch()))), "add_suffix", switch)),
        "application_window": lambda tie: Adw.ApplicationWindow(content=tie(Button())),
        "avatar": lambda tie: Adw.Avatar(size=32, custom_image=tie(Paintable())),
        "bin": lambda tie: Adw.Bin(child=tie(Button())),
        "button_content": lambda tie: Button(child=tie(Adw.ButtonContent(label="Open"))),
        "carousel": lambda tie: then(Adw.Carousel(), "append", tie(Button())),
        "carousel_dots": lambda tie: indicated(Adw.CarouselIndicatorDots, tie),
        "carousel_lines": lambda tie: indicated(Adw.CarouselIndicatorLines, tie),
        "clamp": lambda tie: Adw.Clamp(child=tie(Button())),
        "clamp_layout": lambda tie: Gtk.Box(layout_manager=tie(Adw.ClampLayout())),
        "clamp_scrollable": lambda tie: Gtk.ScrolledWindow(
            child=Adw.ClampScrollable(child=tie(Gtk.TextView())),
            vadjustment=tie(Gtk.Adjustment())),
        "combo_row_enum": lambda tie: listed(enum_row(tie)),
        "combo_row_factories": lambda tie: listed(Adw.ComboRow(
            model=strings(), factory=tie(factory()), list_factory=tie(factory()))),
        "combo_row_item": lambda tie: listed(Adw.ComboRow(
            model=then(Gio.ListStore(item_type=Gtk.StringObject), "append",
                       tie(Gtk.StringObject.new("a"))))),
        "combo_row_model": lambda tie: listed(tie(Adw.ComboRow(model=tie(strings())))),
        "combo_row_replaced_model": lambda tie: listed(
            then(Adw.ComboRow(model=strings()), "set_model", tie(strings()))),
        "entry_row": lambda tie: listed(then(tie(Adw.EntryRow()), "add_suffix", tie(Button()))),
        "expander_row": lambda tie: listed(
            then(tie(Adw.ExpanderRow()), "add_row", tie(Adw.ActionRow()))),
        "finished_animation": finished_animation,
        "flap": lambda tie: Adw.Flap(content=tie(Button()), flap=tie(Button()),
                                     separator=tie(Gtk.Separator())),
        "header_bar": lambda tie: then(
            Adw.HeaderBar(title_widget=tie(Adw.WindowTitle())), "pack_end", tie(Button())),
        "leaflet": lambda tie: paged(Adw.Leaflet(), "append", tie),
        "message_dialog": lambda tie: then(
            tie(Adw.MessageDialog(extra_child=tie(Button()))), "add_response", "ok", "OK"),
        "password_entry_row": lambda tie: listed(tie(Adw.PasswordEntryRow())),
        "preferences_page": preferences,
        "preferences_window": lambda tie: then(
            tie(Adw.PreferencesWindow()), "add", preferences(tie)),
        "split_button_menu": lambda tie: Adw.SplitButton(menu_model=tie(menu())),
        "split_button_popover": lambda tie: Adw.SplitButton(
            child=tie(Gtk.Label()), popover=tie(Gtk.Popover(child=tie(Button())))),
        "spring_animation": lambda tie: animation(
            Adw.SpringAnimation, tie, spring_params=Adw.SpringParams.new(1, 1, 100)),
        "squeezer": lambda tie: paged(Adw.Squeezer(), "add", tie),
        "status_page": lambda tie: Adw.StatusPage(child=tie(Button()), paintable=tie(Paintable())),
        "swipe_tracker": lambda tie: tie(Adw.SwipeTracker(swipeable=Adw.Carousel())),
        "tab_bar": lambda tie: with_tabs(Adw.TabBar, tie),
        "tab_bar_actions": lambda tie: Adw.TabBar(
            start_action_widget=tie(Button()), end_action_widget=tie(Button())),
        "tab_closed": closed_tab,
        "tab_icons": tab_icons,
        "tab_moved": moved_tab,
        "tab_view": tabs,
        "timed_animation": lambda tie: animation(Adw.TimedAnimation, tie),
        "toast_custom_title": lambda tie: then(
            Adw.ToastOverlay(), "add_toast", Adw.Toast(custom_title=tie(Button()))),
        "toast_overlay": lambda tie: Adw.ToastOverlay(child=tie(Button())),
        "toast_postponed": lambda tie: toasts(tie, NORMAL, HIGH),
        "toast_queued": lambda tie: toasts(tie, NORMAL, NORMAL, NORMAL),
        "toast_shown": lambda tie: toasts(tie, NORMAL),
        "toast_unused": lambda tie: tie(Adw.Toast(custom_title=tie(Button()))),
        "view_stack": stack,
        "view_switcher": lambda tie: switched(Adw.ViewSwitcher, tie),
        "view_switcher_bar": lambda tie: switched(Adw.ViewSwitcherBar, tie),
        "view_switcher_inside": switcher_inside,
        "view_switcher_replaced_stack": replaced_stack,
        "view_switcher_title": lambda tie: switched(Adw.ViewSwitcherTitle, tie),
        "window": lambda tie: Adw.Window(content=tie(Button())),
    },
    3: {
        "banner": lambda tie: tie(Adw.Banner(title="Note", revealed=True)),
        "tab_button": lambda tie: with_tabs(Adw.TabButton, tie),
        "tab_overview": overview,
        "tab_overview_menu": lambda tie: Adw.TabOverview(secondary_menu=tie(menu())),
        "tab_overview_open": lambda tie: then(overview(tie), "set_open", True),
    },
    4: {
        "breakpoint": lambda tie: breakpoint_bin(tie(Button()), tie(new_breakpoint())),
        "breakpoint_applied": lambda tie: setter(tie, "min-width: 1px"),
        "breakpoint_unapplied": lambda tie: setter(tie, "max-width: 1px"),
        "navigation_popped": lambda tie: then(
            then(navigation(tie), "push_by_tag", "spare"), "pop"),
        "navigation_view": navigation,
        "overlay_split_view": lambda tie: Adw.OverlaySplitView(
            sidebar=tie(Button()), content=tie(Button()), collapsed=True),
        "spin_row": lambda tie: listed(tie(Adw.SpinRow(adjustment=tie(Gtk.Adjustment(upper=9))))),
        "split_view": split_view,
        "split_view_collapsed": lambda tie: split_view(tie, collapsed=True, show_content=True),
        "split_view_expanded_again": lambda tie: then(
            split_view(tie, collapsed=True), "set_collapsed", False),
        "switch_row": lambda tie: listed(tie(Adw.SwitchRow())),
        "toolbar_view": lambda tie: then(
            Adw.ToolbarView(content=tie(Button())), "add_top_bar", tie(Adw.HeaderBar())),
        "window_breakpoint": lambda tie: then(
            Adw.Window(width_request=100, height_request=100), "add_breakpoint",
            tie(new_breakpoint())),
    },
    5: {
        "about_dialog": lambda tie: tie(Adw.AboutDialog(application_name="About")),
        "alert_dialog": lambda tie: then(
            tie(Adw.AlertDialog(extra_child=tie(Button()))), "add_response", "ok", "OK"),
        "dialog": lambda tie: tie(Adw.Dialog(child=tie(Button()))),
        "dialog_breakpoint": lambda tie: then(
            Adw.Dialog(), "add_breakpoint", tie(new_breakpoint())),
        "preferences_dialog": lambda tie: then(
            tie(Adw.PreferencesDialog()), "add", preferences(tie)),
        "preferences_subpage": lambda tie: then(
            Adw.PreferencesDialog(), "push_subpage", navigation_page(tie)),
    },
    6: {
        "bottom_sheet": lambda tie: Adw.BottomSheet(
            content=tie(Button()), sheet=tie(Button()), bottom_bar=tie(Button()), open=True),
        "button_row": lambda tie: listed(tie(Adw.ButtonRow(title="Add"))),
        "combo_row_header_factory": lambda tie: listed(
            Adw.ComboRow(model=strings(), header_factory=tie(factory()))),
        "multi_layout_view": layouts,
        "spinner": lambda tie: tie(Adw.Spinner()),
        "spinner_paintable": spinner_paintable,
    },
    7: {
        "inline_view_switcher": lambda tie: switched(Adw.InlineViewSwitcher, tie),
        "preferences_banner": lambda tie: Adw.PreferencesPage(banner=tie(Adw.Banner())),
        "toggle": lambda tie: then(Adw.ToggleGroup(), "add", tie(Adw.Toggle(label="A", name="a"))),
        "toggle_child": lambda tie: then(
            Adw.ToggleGroup(), "add", Adw.Toggle(child=tie(Gtk.Label()))),
        "wrap_box": lambda tie: then(Adw.WrapBox(), "append", tie(Button())),
    },
}
if GI_HAS_EXPRESSIONS:
    USES_SINCE[2]["combo_row_expression"] = expression
USES = {name: use for since, uses in USES_SINCE.items() if since <= VERSION
        for name, use in uses.items()}
