"""Who owns the callbacks of GTK 3. Its builders and templates use connect(), which is traced."""
from __future__ import annotations

import functools

from . import gtk
from .callbacks import Ownership, account_for, returning

OWNERSHIPS = {
    **gtk.OWNERSHIPS,
    "ActionGroup.set_translate_func": Ownership(stand_in=returning("")),
    "Calendar.set_detail_func": Ownership(stand_in=returning(None)),
    "FileFilter.add_custom": Ownership(),
    "RecentFilter.add_custom": Ownership(),
    "TextBuffer.register_deserialize_format": Ownership(),
    "TextBuffer.register_serialize_format": Ownership(stand_in=returning(b"")),
    "TreeView.set_search_position_func": Ownership(),
}


@functools.cache
def account_for_gtk() -> None:
    account_for("Gtk", OWNERSHIPS)
