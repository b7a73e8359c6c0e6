"""Who owns GTK's callbacks, and the handlers that templates and builders connect."""
from __future__ import annotations

import functools
from typing import Any, Iterator

import _gcobj_native as native
from gi._gi import hook_up_vfunc_implementation
from gi.repository import GObject, Gtk

from .callbacks import Call, Ownership, account_for, result, returning


def _cell_area(call: Call) -> Any:
    return call.receiver.get_area() if _is_stock(call.receiver, Gtk.CellLayout) else None


def _area_of_new_column(call: Call) -> Any:
    position = call.arguments["position"]
    column = call.receiver.get_column(position if 0 <= position < call.result else call.result - 1)
    return column.get_area()


def _is_stock(instance: Any, interface: Any) -> bool:
    """Whether the class that brings in the interface is GTK's, so that its owner is known."""
    gtype = instance.__gtype__
    while gtype.parent.is_a(interface.__gtype__):
        gtype = gtype.parent
    return bool(gtype.pytype and gtype.pytype.__module__ in ("gi.repository.Gtk",
                                                             "gi.overrides.Gtk"))


def _stock_sortable(call: Call) -> Any:
    return call.receiver if _is_stock(call.receiver, Gtk.TreeSortable) else None


def _empty_row(item: Any) -> Any:
    return Gtk.Box()


OWNERSHIPS = {
    "Assistant.set_forward_page_func": Ownership(stand_in=returning(-1)),
    "CallbackAction.new": Ownership(result),
    "CellLayout.set_cell_data_func": Ownership(_cell_area),
    "ComboBox.set_row_separator_func": Ownership(),
    "CustomFilter.new": Ownership(result),
    "CustomFilter.set_filter_func": Ownership(),
    "CustomSorter.new": Ownership(result),
    "CustomSorter.set_sort_func": Ownership(),
    "DrawingArea.set_draw_func": Ownership(),
    "EntryCompletion.set_match_func": Ownership(),
    "FlowBox.bind_model": Ownership(stand_in=_empty_row),
    "FlowBox.set_filter_func": Ownership(),
    "FlowBox.set_sort_func": Ownership(),
    "ListBox.bind_model": Ownership(stand_in=_empty_row),
    "ListBox.set_filter_func": Ownership(),
    "ListBox.set_header_func": Ownership(),
    "ListBox.set_sort_func": Ownership(),
    "MapListModel.new": Ownership(result, lambda item: item),
    "MapListModel.set_map_func": Ownership(stand_in=lambda item: item),
    "MenuButton.set_create_popup_func": Ownership(),
    "Scale.set_format_value_func": Ownership(stand_in=returning("")),
    "TextBuffer.add_commit_notify": Ownership(),
    "TreeListModel.new": Ownership(result, returning(None)),
    "TreeModelFilter.set_modify_func": Ownership(stand_in=returning(None)),
    "TreeModelFilter.set_visible_func": Ownership(),
    "TreeSelection.set_select_function": Ownership(),
    "TreeSortable.set_default_sort_func": Ownership(_stock_sortable),
    "TreeSortable.set_sort_func": Ownership(_stock_sortable),
    "TreeView.insert_column_with_data_func": Ownership(_area_of_new_column),
    "TreeView.set_column_drag_function": Ownership(),
    "TreeView.set_row_separator_func": Ownership(),
    "TreeView.set_search_equal_func": Ownership(),
    "TreeViewColumn.set_cell_data_func": Ownership(_cell_area),
    "Widget.add_tick_callback": Ownership(),
}


def _to_closure(builder: Any, handler: Any) -> Any:
    if isinstance(handler, functools.partial) and hasattr(handler, "__gtk_template__"):
        # PyGObject's way to pass the arguments of its own closure constructor.
        return native.new_builder_closure(builder, handler.func, handler.args,
                                          handler.keywords.get("swap_data"))
    if callable(handler) and not isinstance(handler, GObject.Closure):
        return native.new_builder_closure(builder, handler, (), None)
    return handler


def _follow_scope(cls: Any) -> bool:
    """Makes the closures of a Python GtkBuilderScope traceable, if it creates any."""
    original = vars(cls).get("do_create_closure")
    if original is None:
        return False

    @functools.wraps(original)
    def do_create_closure(self: Any, builder: Any, *args: Any) -> Any:
        return _to_closure(builder, original(self, builder, *args))

    cls.do_create_closure = do_create_closure
    return True


def _python_scopes(cls: Any) -> Iterator[Any]:
    for subclass in cls.__subclasses__():
        yield subclass
        yield from _python_scopes(subclass)


def _account_for_builders() -> None:
    vfunc = next(vfunc for vfunc in Gtk.BuilderScope.__info__.get_vfuncs()
                 if vfunc.get_name() == "create_closure")
    for cls in set(_python_scopes(Gtk.BuilderScope)):
        if not cls.__module__.startswith("gi.repository.") and _follow_scope(cls):
            hook_up_vfunc_implementation(vfunc, cls.__gtype__, cls.do_create_closure)

    # Each template defines a scope class of its own. PyGObject hooks these up after this call.
    def init_subclass(cls: Any, **kwargs: Any) -> None:
        super(Gtk.BuilderScope, cls).__init_subclass__(**kwargs)
        _follow_scope(cls)

    Gtk.BuilderScope.__init_subclass__ = classmethod(init_subclass)


@functools.cache
def account_for_gtk() -> None:
    account_for("Gtk", OWNERSHIPS)
    _account_for_builders()
