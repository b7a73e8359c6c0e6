"""Leaves three closed windows on a long-lived object's handlers."""
import gi

gi.require_version("Gtk", "4.0")
from gi.repository import GLib, Gtk  # noqa: E402


class Dialog(Gtk.Window):
    def __init__(self):
        super().__init__()
        self.get_settings().connect("notify::gtk-theme-name", self.on_theme)

    def on_theme(self, *args):
        pass


for _ in range(3):
    dialog = Dialog()
    dialog.present()
    dialog.destroy()
del dialog

loop = GLib.MainLoop()
GLib.timeout_add(100, loop.quit)
loop.run()
