"""The owners of the functions of tree models and cell layouts, in any version of GTK."""
from __future__ import annotations

from typing import Any

from ..ownership import Call


def _is_stock(instance: Any, interface_name: str) -> bool:
    """Whether the class that brings in the interface is GTK's, so that its owner is known."""
    gtype = instance.__gtype__
    interface = gtype.from_name(interface_name)
    while gtype.parent.is_a(interface):
        gtype = gtype.parent
    return bool(gtype.pytype and gtype.pytype.__module__ in ("gi.repository.Gtk",
                                                             "gi.overrides.Gtk"))


def cell_area(call: Call) -> Any:
    return call.receiver.get_area() if _is_stock(call.receiver, "GtkCellLayout") else None


def area_of_new_column(call: Call) -> Any:
    position = call.arguments["position"]
    column = call.receiver.get_column(position if 0 <= position < call.result else call.result - 1)
    return column.get_area()


def stock_sortable(call: Call) -> Any:
    return call.receiver if _is_stock(call.receiver, "GtkTreeSortable") else None
