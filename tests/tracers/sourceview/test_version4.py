"""GtkSourceView 4, on GTK 3: a page is kept by each of its parts, and freed without them."""
import functools

import gi
import support
import test_gtk3

gi.require_version("GtkSource", "4")
from gi.repository import GObject, Gtk, GtkSource  # noqa: E402

GtkSource.init()


class Completer(GObject.Object, GtkSource.CompletionProvider):
    pass


class History(GObject.Object, GtkSource.UndoManager):
    pass


def new_view(page, **properties):
    language = GtkSource.LanguageManager.get_default().get_language("c")
    buffer = page.tie(GtkSource.Buffer(language=language, text="int first; /* word */"))
    buffer.ensure_highlight(*buffer.get_bounds())
    view = page.tie(GtkSource.View(buffer=buffer, **properties))
    page.put(Gtk.ScrolledWindow(child=view))
    return view


# Each returns an object of the page that refers to it.

def buffer(page):
    return new_view(page).get_buffer()


def line_numbers(page):
    return new_view(page, show_line_numbers=True, show_line_marks=True)


def renderers(page):
    view = new_view(page)
    for side in (Gtk.TextWindowType.LEFT, Gtk.TextWindowType.RIGHT):
        page.tie(view.get_gutter(side)).insert(last := page.tie(GtkSource.GutterRendererText()), 0)
    return last


def completion(page):
    page.tie(new_view(page).get_completion()).add_provider(provider := Completer())
    return page.tie(provider)


def words(page):
    view, provider = new_view(page), GtkSource.CompletionWords()
    view.get_completion().add_provider(provider)
    provider.register(view.get_buffer())
    return page.tie(provider)


def mark_attributes(page):
    view, attributes = new_view(page, show_line_marks=True), GtkSource.MarkAttributes()
    view.set_mark_attributes("error", attributes, 0)
    view.get_buffer().create_source_mark(None, "error", view.get_buffer().get_start_iter())
    return page.tie(attributes)


def search(page):
    text, settings = new_view(page).get_buffer(), GtkSource.SearchSettings(search_text="word")
    page.tie(text.create_tag("note"))
    page.search = GtkSource.SearchContext(buffer=text, settings=settings)
    return page.tie(settings)


def source_map(page):
    view = new_view(page)
    page.put(overview := GtkSource.Map()).set_view(view)
    return page.tie(overview)


def space_drawer(page):
    return page.tie(new_view(page).get_space_drawer())


def undo_manager(page):
    new_view(page).get_buffer().set_undo_manager(history := History())
    return page.tie(history)


class Pages(support.TestCase):
    def test_renderer_is_in_use_before_any_view(self):
        """Its probe needs the roles of the view and the gutter."""
        self.assert_script_prints("""
            import gi
            gi.require_versions({"Gtk": "3.0", "GcObj": "1.0", "GcObjGtk3": "1.0",
                                 "GtkSource": "4"})
            from gi.repository import GcObj, GcObjGtk3, Gtk, GtkSource
            GcObjGtk3.init()
            renderer = GtkSource.GutterRendererText()
            GcObj.collect()
            view = GtkSource.View(show_line_numbers=True)
            view.itself = view
            view = view.weak_ref()
            GcObj.collect()
            print(view())
            """, "None\n")


for use in (buffer, line_numbers, renderers, completion, words, mark_attributes, search,
            source_map, space_drawer, undo_manager):
    for state in ("unshown", "shown"):
        setattr(Pages, f"test_{use.__name__}_{state}",
                functools.partialmethod(test_gtk3.Uses.check_use, use, state == "shown"))

if __name__ == "__main__":
    support.main()
