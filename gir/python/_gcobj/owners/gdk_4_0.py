"""GDK 4."""
from ..ownership import Ownership, result, returning

OWNERSHIPS = {"Cursor.new_from_callback": Ownership(result, returning((None, 0, 0, 0, 0)))}
