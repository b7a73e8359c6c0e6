"""libadwaita."""
from __future__ import annotations

from typing import Any

from ..ownership import Call, NewReference, Ownership, making, result


def list_box_of_group(call: Call) -> Any:
    """A group passes the callback on to its list box, which is the last of its parts."""
    part = call.receiver
    while part is not None and part.__gtype__.name != "GtkListBox":
        part = part.get_last_child()
    return part


OWNERSHIPS = {
    "CallbackAnimationTarget.new": Ownership(result),
    "PreferencesGroup.bind_model": Ownership(list_box_of_group, making("Gtk", "Box")),
    "SidebarSection.bind_model": Ownership(stand_in=making("Adw", "SidebarItem")),
    "SpringAnimation.new": NewReference(),
    "TimedAnimation.new": NewReference(),
}
