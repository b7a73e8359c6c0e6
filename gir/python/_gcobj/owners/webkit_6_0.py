"""WebKitGTK for GTK 4."""
from ..ownership import Ownership

OWNERSHIPS = {"WebContext.register_uri_scheme": Ownership()}
