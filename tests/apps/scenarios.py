"""What is done to each of Debian 13's applications.

A scenario is a generator, and each yield returns to the main loop. It calls `closing` with each
widget that it is about to close.
"""
import os
from pathlib import Path

from gi.repository import Gtk


def wait_for(find):
    while not (found := find()):
        yield
    return found


def walk(widget):
    yield widget
    for child in widget:
        yield from walk(child)


def main_window(app):
    return next(window for window in app.get_windows() if window.get_transient_for() is None)


def find_dialog(app):
    """An AdwDialog or a transient window, once it has been laid out."""
    parent = main_window(app)
    dialogs = [*parent.get_dialogs(), *(window for window in Gtk.Window.list_toplevels()
                                        if window.get_transient_for() is parent)]
    return next((dialog for dialog in dialogs
                 if dialog.get_mapped() and dialog.get_child().get_width() > 0), None)


def open_and_close(app, action, closing):
    assert main_window(app).activate_action(action)
    dialog = yield from wait_for(lambda: find_dialog(app))
    yield
    closing(dialog)
    dialog.close()
    yield from wait_for(lambda: not dialog.get_mapped())


def blanket(app, closing):
    for action in "app.preferences", "app.add-preset", "app.about":
        yield from open_and_close(app, action, closing)


def errands(app, closing):
    """Makes a list with a task, and deletes it. Errands only hides the window that asks."""
    from errands.lib.data import UserData
    from errands.state import State

    yield from open_and_close(app, "app.preferences", closing)
    row = State.sidebar.add_task_list(UserData.add_list(os.urandom(4).hex()))
    row.activate()
    row.task_list.add_task(UserData.add_task(list_uid=row.uid, text="Water the plants"))
    yield
    row.activate_action("list_row.delete")
    question = yield from wait_for(lambda: find_dialog(app))
    for widget in row, row.task_list, question:
        closing(widget)
    next(button for button in walk(question)
         if isinstance(button, Gtk.Button) and button.get_label() == "Delete").emit("clicked")
    yield from wait_for(lambda: row.get_parent() is None)


def portfolio(app, closing):
    """Is asked whether to delete a file, and declines."""
    folder, window = Path.home() / "letters", main_window(app)
    folder.mkdir(exist_ok=True)
    (folder / "first.txt").write_text("Dear all")
    window.open(str(folder), True)
    yield from wait_for(lambda: window._worker is None and not window._busy)
    window._on_select_all(None)
    window._on_delete_clicked(None)
    yield
    closing(window._popup)
    window._popup.cancel_button.emit("clicked")
    window._on_select_none(None)


SCENARIOS = {"blanket": blanket, "errands": errands, "dev.tchx84.Portfolio": portfolio}
