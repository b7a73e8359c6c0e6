"""Every use of every libadwaita type is freed with its page, and not before."""
import pagetests
import support
from uses import USES, VERSION

LOST = {"toggle_child"} | ({"preferences_window"} if VERSION < 3 else set())

Pages = pagetests.make_tests(USES, LOST)

if __name__ == "__main__":
    support.main()
