"""Collection beside Python's other threads."""
from __future__ import annotations

import atexit
import contextlib
import gc
import os
import sys
import threading
import warnings
from typing import Any, Iterator

import _gcobj_native as native
from gi.types import GObjectMeta

# A thread that is held back may have a lock that a finalizer needs, so it waits no longer.
_MAX_WAIT_SECONDS = 1.0

# The objects that other threads may make while the main thread has no chance to collect, before
# that is worth a warning. Unless it is waiting for a thread, it gets some time as well.
_MAX_UNATTENDED = 8192
_PATIENCE_SECONDS = 10.0

_has_warned = False
_may_make_way = threading.Lock()


class _Entries(threading.local):
    depth = 0


entries = _Entries()


def check_heap_thread(action: str) -> None:
    if not native.is_heap_thread():
        raise RuntimeError(f"only the heap's thread, which is normally the main one, can {action}: "
                           "call this from GLib.idle_add()")


def _let_threads_go() -> None:
    if "__call__" in vars(GObjectMeta):
        del GObjectMeta.__call__


@contextlib.contextmanager
def holding_others_back() -> Iterator[None]:
    """Has other threads wait before they make a GObject.

    Python's own collector keeps them out by never letting go of the GIL. This one must, and would
    then chase a worker's garbage round after round.
    """
    if threading.active_count() == 1 or "__call__" in vars(GObjectMeta):
        yield
        return

    done, exempt = threading.Event(), {threading.get_ident()}

    def construct(cls: Any, /, *args: Any, **kwargs: Any) -> Any:
        if threading.get_ident() not in exempt and entries.depth == 0:
            exempt.add(threading.get_ident())
            done.wait(_MAX_WAIT_SECONDS)
        return super(GObjectMeta, cls).__call__(*args, **kwargs)

    GObjectMeta.__call__ = construct
    try:
        yield
    finally:
        _let_threads_go()
        done.set()


def _warn_if_blocked(seconds: float) -> bool:
    frame = sys._current_frames().get(threading.main_thread().ident or 0)
    if frame is None or frame.f_globals is not vars(threading) and seconds < _PATIENCE_SECONDS:
        return False

    function = frame.f_code.co_name
    while frame.f_globals is vars(threading) and frame.f_back is not None:
        function, frame = frame.f_code.co_name, frame.f_back
    warnings.warn_explicit(
        f"The main thread is blocked in {function}() while another thread makes many GcObj "
        "objects. Only the main thread frees those that have been stored, so memory grows until "
        "it goes on. Run a main loop there, or wait in a loop with a timeout.",
        RuntimeWarning, frame.f_code.co_filename, frame.f_lineno)
    return True


def _on_worker() -> None:
    """Runs now and then on a thread that makes GcObjects, once Python's collector is through."""
    global _has_warned

    if entries.depth == 0 and not native.is_heap_thread() and _may_make_way.acquire(blocking=False):
        native.make_way()
        _may_make_way.release()

    n_unattended, seconds = native.get_unattended()
    if n_unattended >= _MAX_UNATTENDED and not _has_warned:
        _has_warned = True  # a warning may be an error
        _has_warned = _warn_if_blocked(seconds)


def _collect_at_exit() -> None:
    # A daemon thread that ended inside a callback would keep Python's collector from running again.
    _may_make_way.acquire(timeout=_MAX_WAIT_SECONDS)
    with holding_others_back():
        native.collect_at_exit()


def start() -> None:
    atexit.register(_collect_at_exit)
    native.set_worker_hook(gc.callbacks, _on_worker)
    os.register_at_fork(before=native.before_fork, after_in_parent=native.after_fork_in_parent,
                        after_in_child=_let_threads_go)
