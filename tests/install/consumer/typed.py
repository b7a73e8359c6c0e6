"""Passes mypy with the installed stubs, which must not spoil the rest of gi."""
import gi

gi.require_version("GcObj", "1.0")
from gi.repository import GcObj, Gio  # noqa: E402

menus: GcObj.Array[Gio.Menu] = GcObj.Array(Gio.Menu)
length: str = menus.get_length()  # type: ignore[assignment]
