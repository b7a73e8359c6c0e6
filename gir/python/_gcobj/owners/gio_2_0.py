"""GIO."""
from __future__ import annotations

from ..ownership import Ownership, argument


def map_setting(value: object, variant_or_type: object) -> bool | None:
    """GIO ends the program if a mapping to the property refuses the key's default."""
    return hasattr(variant_or_type, "unpack") or None


OWNERSHIPS = {
    "Cancellable.connect": Ownership(),
    "Settings.bind_with_mapping": Ownership(argument("object"), map_setting),
}
