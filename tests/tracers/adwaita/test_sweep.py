"""Every libadwaita class, with a sample in each object property."""
import pagetests
import support
import sweep
from uses import Adw, Gtk, stack, tabs, untied

ANIMATED = Gtk.Label()
SAMPLES = {
    "AdwAnimationTarget": lambda: Adw.PropertyAnimationTarget.new(ANIMATED, "opacity"),
    "AdwBanner": lambda: Adw.Banner(),
    "AdwCarousel": Adw.Carousel,
    "AdwNavigationPage": lambda: Adw.NavigationPage(title="Page"),
    "AdwSwipeable": Adw.Carousel,
    "AdwTabView": lambda: tabs(untied),
    "AdwViewStack": lambda: stack(untied),
}
ARGUMENTS = {
    "NavigationPage": lambda: {"title": "Page"},
    "ClampScrollable": lambda: {"child": Gtk.TextView()},
    "EnumListModel": lambda: {"enum-type": Gtk.Orientation.__gtype__},
    "SplitButton": lambda: {"popover": None},  # the menu model replaces it
    "SpringAnimation": lambda: {"spring-params": Adw.SpringParams.new(1, 1, 100)},
}
# There is one for the process or display, or they need the setting that uses.py gives them.
LEFT_OUT = {"Application", "StyleManager", "CallbackAnimationTarget", "PropertyAnimationTarget",
            "EnumListItem", "ButtonContent", "LayoutSlot", "ViewStackPages"}
LOST = {"InlineViewSwitcher", "Toggle"}  # a toggle never releases its child

SWEPT = sweep.make_uses(Adw, SAMPLES, ARGUMENTS, LEFT_OUT)
Sweep = pagetests.make_tests(SWEPT, LOST)

if __name__ == "__main__":
    support.main()
