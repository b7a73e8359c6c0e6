"""GObject. The two ends of bind_property() own its transforms: see callbacks.py."""
from ..ownership import Ownership

OWNERSHIPS = {
    "BindingGroup.bind_full": Ownership(),
    "SignalGroup.connect_closure": Ownership(),
}
