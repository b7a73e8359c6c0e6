"""GtkSourceView 5: a small page for each use, and every class with samples in its properties."""
import gi
import pagetests
import support
import sweep
from pagetests import box, then, with_part

gi.require_version("GtkSource", "5")
from gi.repository import GObject, Gtk, GtkSource  # noqa: E402

GtkSource.init()


class Completer(GObject.Object, GtkSource.CompletionProvider):
    pass


class Explainer(GObject.Object, GtkSource.HoverProvider):
    pass


class Indenter(GObject.Object, GtkSource.Indenter):
    pass


def code():
    language = GtkSource.LanguageManager.get_default().get_language("c")
    buffer = GtkSource.Buffer(language=language, text="int main (void) { /* first word */ }")
    buffer.ensure_highlight(*buffer.get_bounds())
    return buffer


def view_with(get_part, provider, tie):
    view = GtkSource.View(buffer=code())
    tie(get_part(view)).add_provider(tie(provider))
    return view


def words(tie):
    view = view_with(GtkSource.View.get_completion, provider := GtkSource.CompletionWords(), tie)
    provider.register(tie(view.get_buffer()))
    return view


def renderer(tie):
    view = GtkSource.View(show_line_numbers=True)
    gutter = tie(view.get_gutter(Gtk.TextWindowType.LEFT))
    gutter.insert(tie(GtkSource.GutterRendererText()), 0)
    return view


def mark_attributes(tie):
    view = GtkSource.View(show_line_marks=True)
    return then(view, "set_mark_attributes", "error", tie(GtkSource.MarkAttributes()), 0)


def search(tie):
    view = GtkSource.View(buffer=tie(code()))
    view.search = tie(GtkSource.SearchContext(buffer=view.get_buffer(),
                                              settings=tie(GtkSource.SearchSettings())))
    return view


def tag(tie):
    buffer = code()
    buffer.apply_tag(tie(buffer.create_tag("note")), *buffer.get_bounds())
    return GtkSource.View(buffer=buffer)


def source_map(tie):
    view = tie(GtkSource.View(buffer=tie(code())))
    return box(Gtk.ScrolledWindow(child=view),
               then(tie(GtkSource.Map(visible=False)), "set_view", view))


USES = {
    "buffer": lambda tie: GtkSource.View(buffer=tie(code())),
    "completion": lambda tie: view_with(GtkSource.View.get_completion, Completer(), tie),
    "hover": lambda tie: view_with(GtkSource.View.get_hover, Explainer(), tie),
    "indenter": lambda tie: GtkSource.View(indenter=tie(Indenter())),
    "map": source_map,
    "mark_attributes": mark_attributes,
    "own_buffer": lambda tie: with_part(GtkSource.View(), "get_buffer", tie),
    "renderer": renderer,
    "search": search,
    "space_drawer": lambda tie: with_part(GtkSource.View(), "get_space_drawer", tie),
    "tag": tag,
    "words": words,
}

SAMPLES = {
    "GtkSourceBuffer": code,
    "GtkSourceIndenter": Indenter,
    "GtkSourceSearchSettings": GtkSource.SearchSettings,
    "GtkTextBuffer": code,
}
ARGUMENTS = {
    "Mark": lambda: {"category": "error"},
    # Images are not traced.
    "GutterRendererPixbuf": lambda: {"gicon": None, "paintable": None},
    "MarkAttributes": lambda: {"gicon": None},
}
# Only a view, a manager or a file of definitions makes these, or they need a file or a view.
LEFT_OUT = {"Completion", "CompletionCell", "CompletionContext", "Gutter", "GutterLines", "Hover",
            "HoverContext", "HoverDisplay", "Language", "Style", "StyleScheme",
            "StyleSchemePreview", "FileLoader", "FileSaver", "Map"}


class LostBySourceView(support.TestCase):
    def test_gutter_renderer(self):
        """A control for the manual's list: no collector is asked, and no cycle is ours."""
        page = pagetests.Page(renderer, pagetests.not_at_all)
        watch, page = page.tied[1], None
        self.assertIsNotNone(watch())


Pages = pagetests.make_tests(USES, lost={"renderer"})
Sweep = pagetests.make_tests(sweep.make_uses(GtkSource, SAMPLES, ARGUMENTS, LEFT_OUT))

if __name__ == "__main__":
    support.main()
