"""A VTE terminal on GTK 4."""
import gi
import pagetests
import support
from pagetests import then, with_part

gi.require_version("Vte", "3.91")
from gi.repository import GcObj, Gio, GLib, Gtk, Vte  # noqa: E402


def pty():
    return Vte.Pty.new_sync(Vte.PtyFlags.DEFAULT, None)


USES = {
    "terminal": lambda tie: tie(Vte.Terminal()),
    "pty": lambda tie: then(Vte.Terminal(), "set_pty", tie(pty())),
    "own_adjustment": lambda tie: with_part(Vte.Terminal(), "get_vadjustment", tie),
    "scrolled": lambda tie: Gtk.ScrolledWindow(
        child=Vte.Terminal(), hadjustment=tie(Gtk.Adjustment()), vadjustment=tie(Gtk.Adjustment())),
}
if hasattr(Vte.Terminal, "set_context_menu"):
    USES["menu"] = lambda tie: Vte.Terminal(context_menu=tie(Gtk.Popover()))
    USES["menu_model"] = lambda tie: Vte.Terminal(context_menu_model=tie(Gio.Menu()))

Pages = pagetests.make_tests(USES)


class RunningProgram(support.TestCase):
    def test_lives_until_the_program_ends(self):
        terminal, started, statuses = Vte.Terminal(), [], []
        terminal.connect("child-exited", lambda _, status, cycle: statuses.append(status), terminal)
        terminal.spawn_async(Vte.PtyFlags.DEFAULT, None, ["/bin/sh", "-c", "read line; exit 3"],
                             None, GLib.SpawnFlags.DEFAULT, None, None, -1, None,
                             lambda terminal, pid, error, *data: started.append(error))
        support.spin_until(lambda: started)
        self.assertEqual(started, [None])

        terminal = terminal.weak_ref()
        GcObj.collect()
        terminal().feed_child(b"\n")
        support.spin_until(lambda: statuses)
        self.assertEqual(statuses, [3 << 8])
        while terminal() is not None:
            support.spin(250)
            GcObj.collect()


if __name__ == "__main__":
    support.main()
