"""The plots of docs/performance.md."""

import math
import statistics
from collections.abc import Callable, Iterator, Sequence

import results
import svg

# The variants that are drawn, in colours that the colour-blind can tell apart.
COLOURS = {
    "gcobj": "#0072b2",
    "gcobj-serial": "#56b4e9",
    "gobject": "#777777",
    "boehm": "#d55e00",
    "boehm-parallel": "#e69f00",
    "boehm-incremental": "#cc79a7",
    "node": "#009e73",
}
TAIL = svg.Axis("percentile", [(0, "0"), (1, "90"), (2, "99"), (3, "99.9"), (4, "99.99")])

Variants = dict[str, results.RunResult]
Lines = dict[str, Sequence[tuple[float, float]]]


def draw_throughput(figure: svg.Figure, workload: str, variants: Variants) -> None:
    figure.add_bars(workload, "million objects a second", {
        name: 1000 / statistics.median(run["metrics"]["ns_each"]) for name, run in variants.items()
    })


def tail(times: list[float]) -> list[tuple[float, float]]:
    """Logarithms of the times against the number of nines in their percentile."""
    ordered = sorted(times)
    nines = [i / 50 for i in range(201) if 10 ** (i / 50) <= len(ordered)]
    if len(ordered) <= 10**4:
        nines.append(math.log10(len(ordered)))
    return [(x, math.log10(ordered[-max(1, round(len(ordered) / 10**x))])) for x in nines]


def draw_pauses(figure: svg.Figure, workload: str, variants: Variants) -> None:
    lines: Lines = {name: tail(run["samples"]["step"]) for name, run in variants.items()}
    heights = [y for line in lines.values() for _, y in line]
    figure.add_lines(workload, TAIL, svg.log_axis("ms", min(heights), max(heights)), lines)


def draw_memory(figure: svg.Figure, workload: str, variants: Variants) -> None:
    """Each run is stretched to the same width, since one may take twenty times another's time."""
    lines: Lines = {
        name: [(100 * seconds / run["memory"][-1][0], mib) for seconds, mib in run["memory"]]
        for name, run in variants.items()
    }
    highest = max(mib for line in lines.values() for _, mib in line)
    figure.add_lines(workload, svg.linear_axis("percent of the run's time", 100),
                     svg.linear_axis("resident MiB", highest), lines)


def draw(runs: Variants, title: str, workloads: list[str],
         draw_panel: Callable[[svg.Figure, str, Variants], None]) -> str | None:
    panels = {
        workload: {name: runs[f"{workload}/{name}"] for name in COLOURS
                   if f"{workload}/{name}" in runs}
        for workload in workloads
    }
    panels = {workload: variants for workload, variants in panels.items() if variants}
    if not panels:
        return None
    figure = svg.Figure(title, len(panels), COLOURS)
    for workload, variants in panels.items():
        draw_panel(figure, workload, variants)
    return figure.finish()


def draw_all(runs: Variants) -> Iterator[tuple[str, str]]:
    """The file name and the text of each plot that the runs have data for."""
    traced = {name: run for name, run in runs.items() if run["memory"]}
    pictures = {
        "throughput.svg": draw(runs, "Objects made and freed (higher is better)",
                               ["gcbench", "binary-trees", "splay"], draw_throughput),
        "pauses.svg": draw(runs, "Time of one step of work, with its pauses (lower is better)",
                           ["churn", "churn-x10", "splay"], draw_pauses),
        "memory.svg": draw(traced, "Memory from the start of a run to its end",
                           ["gcbench", "splay"], draw_memory),
    }
    return ((name, picture) for name, picture in pictures.items() if picture is not None)
