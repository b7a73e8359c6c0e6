"""GTK 3. Its builders and templates use connect(), whose handlers are traced already."""
from ..ownership import Ownership, returning
from . import gtk_4_0

# Where both versions have a method, the same object keeps its callback.
OWNERSHIPS = {
    **gtk_4_0.OWNERSHIPS,
    "AccelGroup.connect": Ownership(),
    "AccelGroup.connect_by_path": Ownership(),
    "ActionGroup.set_translate_func": Ownership(stand_in=returning("")),
    "Calendar.set_detail_func": Ownership(stand_in=returning(None)),
    "FileFilter.add_custom": Ownership(),
    "RecentFilter.add_custom": Ownership(),
    "TextBuffer.register_deserialize_format": Ownership(),
    "TextBuffer.register_serialize_format": Ownership(stand_in=returning(b"")),
    "TreeView.set_search_position_func": Ownership(),
}
