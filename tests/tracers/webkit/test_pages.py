"""A WebKit web view. Nothing is loaded."""
import gi
import pagetests
import support
from pagetests import box, with_part

gi.require_version("WebKit", "6.0")
from gi.repository import WebKit  # noqa: E402

SESSION = WebKit.NetworkSession.new_ephemeral()


def view(**properties):
    return WebKit.WebView(network_session=SESSION, **properties)


def shared_manager(tie):
    manager = tie(WebKit.UserContentManager())
    return box(view(user_content_manager=manager), view(user_content_manager=manager))


USES = {
    "view": lambda tie: tie(view()),
    "shared_manager": shared_manager,
    **{part: lambda tie, part=part: with_part(view(), f"get_{part}", tie)
       for part in ("user_content_manager", "settings", "back_forward_list", "find_controller",
                    "window_properties", "editor_state", "inspector")},
}

Pages = pagetests.make_tests(USES)

if __name__ == "__main__":
    support.main()
