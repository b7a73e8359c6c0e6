"""A pytest plugin: a test that uses the fixture `no_leaked_widgets` fails if it leaks any.

pytest loads this into every run once the package is installed, so it imports nothing of
libgcobj's until a test asks for the fixture.
"""
from __future__ import annotations

import ctypes
import functools
import gc
import os
import sys

import pytest

_NO_GTK = 2**64 - 1
_MAX_ITERATIONS = 100
_MARK = pytest.StashKey[int]()


@functools.cache
def _load_observer() -> ctypes.CDLL:
    import _gcobj_native as native

    folder = os.path.dirname(native.get_library_path())
    paths = [os.path.join(folder, place, "gcobj-leaks-observer.so")
             for place in ("leaks", "gcobj-1")]  # as built, and as installed
    observer = ctypes.PyDLL(os.path.realpath(next(filter(os.path.exists, paths), paths[-1])))
    observer.gc_observer_mark.restype = ctypes.c_uint64
    observer.gc_observer_check.restype = ctypes.c_char_p
    observer.gc_observer_check.argtypes = [ctypes.c_uint64]
    return observer


def _settle() -> None:
    """Lets what is about to be freed go: GTK releases some widgets from an idle."""
    from gi.repository import GLib

    for _ in range(_MAX_ITERATIONS):
        if not GLib.MainContext.default().iteration(False):
            break
    gc.collect()
    collector = sys.modules.get("gi.repository.GcObj")
    if collector is not None:
        collector.collect()


@pytest.fixture
def no_leaked_widgets(request: pytest.FixtureRequest) -> None:
    """Fails the test if a widget that it made and closed is still alive when it returns."""
    mark = _load_observer().gc_observer_mark()
    if mark == _NO_GTK:
        pytest.fail("no_leaked_widgets needs Gtk to be imported first, at the top of the test's "
                    "module or of conftest.py", pytrace=False)
    request.node.stash[_MARK] = mark


# Not in the fixture's teardown: that would be an error and no failure, and by then other fixtures
# may have taken apart what holds the widgets. If the test itself fails, this is not called.
def pytest_runtest_call(item: pytest.Item) -> None:
    if _MARK in item.stash:
        _settle()
        report = _load_observer().gc_observer_check(item.stash[_MARK])
        if report is not None:
            pytest.fail(report.decode(), pytrace=False)


pytest.hookimpl(trylast=True)(pytest_runtest_call)
