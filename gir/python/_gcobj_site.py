"""Lets PyGObject find an installation that is outside the system's search paths.

gcobj.pth imports this module whenever the interpreter starts, so it imports next to nothing, and
does its work only once the program has imported gi.
"""
from __future__ import annotations

import os
import sys

TYPE_CHECKING = False
if TYPE_CHECKING:
    from importlib.machinery import ModuleSpec
    from types import ModuleType

HERE = os.path.dirname(os.path.abspath(__file__))


def _add_search_paths(gi: ModuleType, libraries: str) -> None:
    from importlib.util import find_spec

    # Another installation, or a build folder, may come first on the path.
    package = find_spec("_gcobj")
    if package is None or package.origin != os.path.join(HERE, "_gcobj", "__init__.py"):
        return

    repository = gi.Repository.get_default()
    typelibs = os.path.join(libraries, "girepository-1.0")
    if hasattr(repository, "prepend_library_path"):
        repository.prepend_search_path(typelibs)
        repository.prepend_library_path(libraries)
    else:
        import ctypes

        # The extension's own libgirepository, whichever that is.
        linked = ctypes.CDLL(gi._gi.__file__)
        linked.g_irepository_prepend_search_path(os.fsencode(typelibs))
        linked.g_irepository_prepend_library_path(os.fsencode(libraries))


class _Finder:
    """Finds gi as the other finders do, and has the paths added when it has been executed."""

    def __init__(self, libraries: str) -> None:
        self._libraries = libraries

    def find_spec(self, name: str, path: object = None, target: object = None) -> ModuleSpec | None:
        if name != "gi":
            return None

        later = sys.meta_path[sys.meta_path.index(self) + 1:]
        spec = next(filter(None, (finder.find_spec(name, None) for finder in later)), None)
        if spec is not None and spec.loader is not None:
            execute = spec.loader.exec_module

            def execute_and_add(module: ModuleType) -> None:
                execute(module)
                if module.__name__ == "gi" and hasattr(module, "Repository"):
                    _add_search_paths(module, self._libraries)

            setattr(spec.loader, "exec_module", execute_and_add)
        return spec


def install(libraries: str) -> None:
    """Takes the folder of the shared libraries, relative to this module's."""
    if not any(isinstance(finder, _Finder) for finder in sys.meta_path):
        sys.meta_path.insert(0, _Finder(os.path.normpath(os.path.join(HERE, libraries))))


def run_leak_finder() -> None:
    """The gcobj-leaks of a wheel, which keeps the command beside the libraries that it loads."""
    import signal

    # Python ignores these, which the command and its program would inherit.
    for number in signal.SIGPIPE, signal.SIGXFSZ:
        signal.signal(number, signal.SIG_DFL)
    os.execv(os.path.join(HERE, "_gcobj", "bin", "gcobj-leaks"), ["gcobj-leaks", *sys.argv[1:]])
