"""What stays alive in libadwaita, what its teardown survives, and what it loses by itself."""
import support
import sweep
from pagetests import Page, box, by_handler, make_pages, not_at_all, settle, then
from support import spin, spin_until
from test_sweep import SWEPT
from uses import (VERSION, Adw, Gio, Gtk, breakpoint_bin, new_breakpoint, preferences, split_view,
                  toasts, untied)

from gi.repository import GcObj


class Owner(Gtk.Box):
    """Only its own handlers refer to it."""

    def __init__(self, child):
        super().__init__()
        self.append(child)
        self.connect("notify", self.ignore)

    def ignore(self, *args):
        pass

    def note(self, thing, events):
        events.append(type(thing).__name__)


class InWindow(support.TestCase):
    def setUp(self):
        super().setUp()
        self.window = then(Adw.Window(default_width=600, default_height=400), "present")
        self.addCleanup(self.window.destroy)
        self.events = []

    def show(self, content):
        self.window.set_content(content)
        support.wait_for_frame(self.window)
        return content


class StaysAlive(InWindow):
    def test_running_animation(self):
        """Nothing else refers to it, or to the page that waits for it."""
        settings = Gtk.Settings.get_default().props
        settings.gtk_enable_animations = True
        self.addCleanup(setattr, settings, "gtk_enable_animations", False)
        label, owner = self.show(Gtk.Label()), Owner(Gtk.Button())
        owner.animation = Adw.TimedAnimation(
            widget=label, duration=3_600_000,
            target=Adw.PropertyAnimationTarget.new(label, "opacity"))
        owner.animation.connect("done", owner.note, self.events)
        owner.animation.play()
        animation, owner = owner.animation.weak_ref(), owner.weak_ref()

        GcObj.collect()
        animation().skip()
        self.assertEqual(self.events, ["TimedAnimation"])
        self.assert_freed(animation, owner)

    def test_visible_toast(self):
        overlay, owner = self.show(Adw.ToastOverlay()), Owner(Gtk.Button())
        toast = Adw.Toast(title="Deleted", timeout=0)
        toast.connect("dismissed", owner.note, self.events)
        overlay.add_toast(toast)
        toast, owner = toast.weak_ref(), owner.weak_ref()

        GcObj.collect()
        toast().dismiss()
        self.assertEqual(self.events, ["Toast"])
        self.assert_freed(toast, owner)

    def closed_page_with_toasts(self, *timeouts):
        """The page listens to the last."""
        owner = Owner(overlay := Adw.ToastOverlay())
        for timeout in timeouts:
            overlay.add_toast(toast := Adw.Toast(title="Deleted", timeout=timeout))
        toast.connect("dismissed", owner.note, self.events)
        return owner.weak_ref()

    def test_awaited_toasts_of_closed_pages(self):
        pages = [self.closed_page_with_toasts(1), self.closed_page_with_toasts(1, 1)]
        GcObj.collect()
        self.assertNotIn(None, [page() for page in pages])
        spin_until(lambda: len(self.events) == 2)
        self.assert_freed(*pages)

    def test_toasts_that_never_time_out_keep_nothing(self):
        self.assert_freed(self.closed_page_with_toasts(0), self.closed_page_with_toasts(0, 1))


class Dialogs(InWindow):
    """Before 1.5, preferences have a window of their own."""

    def present(self, as_sheet):
        if VERSION >= 5:
            modes = Adw.DialogPresentationMode
            dialog = Adw.PreferencesDialog(
                presentation_mode=modes.BOTTOM_SHEET if as_sheet else modes.FLOATING)
        else:
            dialog = Adw.PreferencesWindow()
        dialog.events = self.events
        page = preferences(untied)
        row = next(widget for widget in sweep.walk(page) if isinstance(widget, Adw.ActionRow))
        row.connect("activated", lambda row: dialog.events.append("activated"))
        dialog.add(page)
        dialog.present(*[self.window] * (VERSION >= 5))
        spin_until(lambda: row.get_width() > 0 and row.get_root().get_focus() is not None)
        return dialog.weak_ref(), row.weak_ref()

    def check(self, content, focus=None, as_sheet=False):
        self.show(content)
        self.window.set_focus(focus)
        dialog, row = self.present(as_sheet)
        GcObj.collect()
        row().emit("activated")
        self.assertEqual(self.events, ["activated"])

        dialog().close()
        spin_until(lambda: not dialog().get_mapped())
        support.wait_for_frame(self.window)
        settle()
        self.assert_freed(dialog)

    def test_focus_returns(self):
        self.check(button := Gtk.Button(), focus=button)
        self.assertIs(self.window.get_focus(), button)

    def test_window_had_no_focus(self):
        self.check(button := Gtk.Button())
        if VERSION >= 5:
            self.assertIs(self.window.get_focus(), button)

    def test_window_has_nothing_to_focus(self):
        self.check(Gtk.Label())

    def test_bottom_sheet(self):
        self.check(Gtk.Label(), as_sheet=True)


class Teardown(support.TestCase):
    def test_cycles_that_must_be_forced(self):
        """No handler can be cut here, and a widget that is disposed by force is disposed twice."""
        uses = [*SWEPT.values(), lambda tie: toasts(tie, *[Adw.ToastPriority.NORMAL] * 3)]
        watches = []
        for use in uses:
            widget = use(untied)
            if isinstance(widget, Gtk.Widget):
                GcObj.watch(widget)
                actions = Gio.SimpleActionGroup()
                actions.add_action(Gio.PropertyAction.new("visible", widget, "visible"))
                widget.insert_action_group("widget", actions)
                watches.append(widget.weak_ref())
            if isinstance(widget, Gtk.Window):
                widget.destroy()
        del widget, actions
        settle()
        self.assert_freed(*watches)

    def test_stray_children(self):
        """A popover that is never unparented makes some containers loop in their dispose."""
        def with_stray(use):
            def stray_use(tie):
                made = use(untied)
                if isinstance(made, Gtk.Widget):
                    tie(Gtk.Popover()).set_parent(made)
                return made
            return stray_use

        uses = {name: with_stray(use) for name, use in SWEPT.items()}
        pages = make_pages(uses, by_handler, is_shown=False)
        watches = [watch for page in pages.values() for watch in (page.weak_ref(), *page.tied)]
        del pages
        settle()
        self.assert_freed(*watches)

    def test_indicator_inside_its_carousel(self):
        carousel = Adw.Carousel()
        carousel.append(box(Adw.CarouselIndicatorDots(carousel=carousel)))
        GcObj.watch(carousel)
        carousel = carousel.weak_ref()
        self.assert_freed(carousel)

    def test_tab_bar_inside_its_view(self):
        view = Adw.TabView()
        view.append(Adw.TabBar(view=view))
        GcObj.watch(view)
        view = view.weak_ref()
        self.assert_freed(view)

    def test_widget_outlives_its_own_idle(self):
        """The idle writes to the widget. A leaflet, which came before, has none."""
        def use(tie):
            return tie(split_view(untied, collapsed=True, show_content=True) if VERSION >= 4
                       else Adw.Leaflet())

        widget, = Page(use, by_handler).tied
        GcObj.collect()
        self.assertEqual(widget() is not None, VERSION >= 4)
        spin()
        self.assert_freed(widget)


class LostByLibadwaita(support.TestCase):
    """Controls for the manual's list: with no cycle at all, these outlive their owners."""

    def is_lost(self, use):
        page = Page(use, not_at_all)
        for window in getattr(page, "windows", ()):
            window.destroy()
        (thing,), page, window = page.tied, page.weak_ref(), None
        self.assert_freed(page)
        return thing() is not None

    def test_group_of_a_preferences_window(self):
        self.assertEqual((VERSION, Adw.get_micro_version()) <= (2, 2), self.is_lost(
            lambda tie: then(Adw.PreferencesWindow(), "add",
                             then(Adw.PreferencesPage(), "add", tie(Adw.PreferencesGroup())))))

    def test_item_of_an_enum_model(self):
        self.assertEqual(VERSION < 3, self.is_lost(
            lambda tie: [model := Adw.EnumListModel.new(Gtk.Orientation), tie(model.get_item(0))]))

    if VERSION >= 7:
        def test_child_of_a_toggle(self):
            self.assertTrue(self.is_lost(lambda tie: Adw.Toggle(child=tie(Gtk.Label()))))

        def test_removed_breakpoint(self):
            def use(tie):
                point = tie(new_breakpoint())
                return then(breakpoint_bin(None, point), "remove_breakpoint", point)

            self.assertTrue(self.is_lost(use))

        def test_pages_of_an_inline_switcher(self):
            def use(tie):
                stack = Adw.ViewStack()
                stack.pages = tie(stack.get_pages())
                return Adw.InlineViewSwitcher(stack=stack)

            self.assertTrue(self.is_lost(use))


if __name__ == "__main__":
    support.main()
