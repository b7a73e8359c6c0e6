"""The results of a benchmark: their JSON form, and their table."""

import fnmatch
import json
import statistics
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import TypedDict


class RunResult(TypedDict):
    metrics: dict[str, list[float]]  # a value for each round
    samples: dict[str, list[float]]  # milliseconds, of all rounds together
    memory: list[tuple[float, float]]  # seconds and resident MiB


class TargetResult(TypedDict):
    label: str
    numerator: str
    denominator: str
    relation: str
    bound: float
    value: float | None  # None if a peer is not installed, or the denominator is 0


class Result(TypedDict):
    name: str
    scale: float
    runs: dict[str, RunResult]
    targets: list[TargetResult]


def save(result: Result, folder: Path) -> None:
    folder.mkdir(parents=True, exist_ok=True)
    (folder / f"{result['name']}.json").write_text(json.dumps(result), encoding="utf-8")


def load(path: Path) -> Result:
    result: Result = json.loads(path.read_text(encoding="utf-8"))
    return result


def percentile(ordered: Sequence[float], percent: int) -> float:
    """The nearest-rank percentile, which is always one of the samples."""
    return ordered[-(-len(ordered) * percent // 100) - 1] if ordered else 0


def median(runs: dict[str, RunResult], figure: str) -> float | None:
    """The median of "workload/variant:metric", or None if there was no such run.

    Of the variants that a pattern such as "boehm*" matches, the one with the least counts.
    """
    pattern, _, metric = figure.rpartition(":")
    medians = [statistics.median(runs[run]["metrics"][metric])
               for run in fnmatch.filter(runs, pattern)]
    return min(medians, default=None)


def verdict(target: TargetResult) -> str:
    value, bound = target["value"], target["bound"]
    if value is None:
        return "not measured"
    if not target["relation"]:
        return ""
    return "met" if (value >= bound if target["relation"] == ">=" else value <= bound) else "MISSED"


def number(value: float | None) -> str:
    if value is None:
        return "-"
    return f"{value:,.0f}" if abs(value) >= 100 else f"{value:.3g}"


def _table(rows: list[list[str]]) -> Iterator[str]:
    widths = [max(len(cell) for cell in column) for column in zip(*rows)]
    for row in [rows[0], ["-" * width for width in widths], *rows[1:]]:
        yield "| " + " | ".join(cell.ljust(width) for cell, width in zip(row, widths)) + " |"


def format_runs(result: Result) -> Iterator[str]:
    """A Markdown table of medians for each workload, with a column for each variant."""
    runs = result["runs"]
    for workload in dict.fromkeys(name.partition("/")[0] for name in runs):
        names = [name for name in runs if name.partition("/")[0] == workload]
        rows = [[workload, *(name.partition("/")[2] for name in names)]]
        for metric in dict.fromkeys(metric for name in names for metric in runs[name]["metrics"]):
            values = [
                median(runs, f"{name}:{metric}") if metric in runs[name]["metrics"] else None
                for name in names
            ]
            if any(values):
                rows.append([metric, *map(number, values)])
        yield from _table(rows)
        yield ""


def format_targets(results: Sequence[Result]) -> Iterator[str]:
    rows = [["Figure", "Medians", "Value", "Target", "Result"]]
    for result in results:
        for target in result["targets"]:
            figures = [target["numerator"], target["denominator"]]
            medians = [number(median(result["runs"], figure)) for figure in figures if figure]
            unit = target["numerator"].rpartition(":")[2]
            rows.append([
                target["label"],
                f"{' / '.join(medians)} {unit}",
                number(target["value"]),
                f"{target['relation']} {target['bound']:g}" if target["relation"] else "",
                verdict(target),
            ])
    yield from _table(rows)
