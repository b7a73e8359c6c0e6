"""bench.h for benchmark programs in Python. That header says how a benchmark is made."""

import contextlib
import ctypes
import os
import sys
import time
from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple

REPORT = ""
AT_LEAST = ">="
AT_MOST = "<="


class Run(NamedTuple):
    name: str
    func: Callable[[], None]
    max_rounds: int = 0
    trace_memory: bool = False


class Target(NamedTuple):
    label: str
    numerator: str
    denominator: str = ""
    relation: str = REPORT
    bound: float = 0


_samples: list[tuple[str, float]] = []


def _send(*fields: object) -> None:
    print(*fields, sep="\t", flush=True)


def _status_mib(key: str) -> float:
    with open("/proc/self/status", encoding="utf-8") as status:
        return next(int(line.split()[1]) for line in status if line.startswith(key)) / 1024


def scaled(size: int) -> int:
    return max(1, int(size * float(os.environ.get("GCOBJ_BENCH_SCALE", "1"))))


def resident_mib() -> float:
    return _status_mib("VmRSS:")


def report(metric: str, value: float) -> None:
    _send("@metric", metric, value)


def sample(series: str, ms: float) -> None:
    _samples.append((series, ms))


def check(condition: bool, what: str) -> None:
    if not condition:
        sys.exit(f"wrong result: {what}")


@contextlib.contextmanager
def timed(n_operations: int) -> Iterator[None]:
    """bench_start() and bench_stop()."""
    start = time.monotonic_ns()
    yield
    elapsed = time.monotonic_ns() - start
    report("time_ms", elapsed / 1e6)
    report("ns_each", elapsed / n_operations)


@contextlib.contextmanager
def watch_heap() -> Iterator[None]:
    """bench_watch_heap() and bench_unwatch_heap(). The listener is C: it runs inside pauses."""
    library = ctypes.PyDLL(os.environ["GCOBJ_BENCH_LIBRARY"])
    flush = ctypes.CDLL(None).fflush
    library.bench_watch_heap()
    flush(None)
    yield
    library.bench_unwatch_heap()
    library.bench_flush_samples()
    flush(None)


def main(runs: Sequence[Run], targets: Sequence[Target] = ()) -> None:
    if len(sys.argv) < 2:
        for run in runs:
            _send("@run", run.name, run.max_rounds, int(run.trace_memory))
        for target in targets:
            _send("@target", *target)
        return

    {run.name: run.func for run in runs}[sys.argv[1]]()
    report("peak_mib", _status_mib("VmHWM:"))
    for series, ms in _samples:
        _send("@sample", series, ms)
