"""Runs one benchmark, prints its table, and writes NAME.json (see results.py).

With no argument a program lists what it has, and with the name of a run it performs that run.
It answers in lines of tab-separated fields; its other output is passed on.

    @run     NAME  MAX_ROUNDS  TRACE_MEMORY
    @target  LABEL  NUMERATOR  DENOMINATOR  RELATION  BOUND
    @metric  NAME  VALUE
    @series  NAME
    @sample  SERIES  MILLISECONDS
"""

import argparse
import os
import subprocess
import sys
import time
from pathlib import Path
from typing import NamedTuple

import results

INTERPRETERS = {".py": [sys.executable], ".js": ["node", "--expose-gc"]}


class Run(NamedTuple):
    name: str
    command: list[str]
    max_rounds: int
    trace_memory: bool


def ask(command: list[str]) -> list[list[str]]:
    process = subprocess.run(command, stdout=subprocess.PIPE, text=True, check=False)
    if process.returncode != 0:
        sys.exit(f"{' '.join(command)} failed with status {process.returncode}")
    answers = []
    for line in process.stdout.splitlines():
        if line.startswith("@"):
            answers.append(line.split("\t"))
        else:
            print(line)
    return answers


def read_plan(programs: list[Path]) -> tuple[list[Run], list[results.TargetResult]]:
    runs: list[Run] = []
    targets: list[results.TargetResult] = []
    for program in programs:
        command = [*INTERPRETERS.get(program.suffix, []), str(program.absolute())]
        for kind, name, *rest in ask(command):
            if kind == "@run":
                runs.append(Run(name, [*command, name], int(rest[0]), rest[1] == "1"))
            else:
                targets.append({"label": name, "numerator": rest[0], "denominator": rest[1],
                                "relation": rest[2], "bound": float(rest[3]), "value": None})

    # The variants of a workload run back to back, so that a slow spell hits them alike.
    workloads = [run.name.partition("/")[0] for run in runs]
    return sorted(runs, key=lambda run: workloads.index(run.name.partition("/")[0])), targets


def measure(run: Run, result: results.RunResult) -> None:
    metrics: dict[str, float] = {}
    samples: dict[str, list[float]] = {}
    for kind, name, *values in ask(run.command):
        if kind == "@metric":
            metrics[name] = float(values[0])
        else:
            samples.setdefault(name, []).extend(map(float, values))

    for series, times in samples.items():
        times.sort()
        result["samples"].setdefault(series, []).extend(times)
        metrics[f"{series}_count"] = len(times)
        metrics[f"{series}_total_ms"] = sum(times)
        for name, percent in ("p50", 50), ("p99", 99), ("max", 100):
            metrics[f"{series}_{name}_ms"] = results.percentile(times, percent)
    for name, value in metrics.items():
        result["metrics"].setdefault(name, []).append(value)


def trace_memory(run: Run) -> list[tuple[float, float]]:
    trace = []
    start = time.monotonic()
    with subprocess.Popen(run.command, stdout=subprocess.DEVNULL) as process:
        while process.poll() is None:
            pages = int(Path(f"/proc/{process.pid}/statm").read_text(encoding="ascii").split()[1])
            if pages > 0:
                trace.append((time.monotonic() - start, pages * os.sysconf("SC_PAGESIZE") / 2**20))
            time.sleep(0.005)
    if process.returncode != 0:
        sys.exit(f"{run.name} failed with status {process.returncode}")
    return trace


def evaluate(target: results.TargetResult, runs: dict[str, results.RunResult]) -> float | None:
    numerator = results.median(runs, target["numerator"])
    denominator = results.median(runs, target["denominator"]) if target["denominator"] else 1
    return numerator / denominator if numerator is not None and denominator else None


def main() -> None:
    setting = os.environ.get
    parser = argparse.ArgumentParser(description=__doc__,
                                     formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("name")
    parser.add_argument("programs", nargs="+", type=Path)
    parser.add_argument("--scale", type=float, default=setting("GCOBJ_BENCH_SCALE", "1"))
    parser.add_argument("--rounds", type=int, default=setting("GCOBJ_BENCH_ROUNDS", "3"))
    parser.add_argument("--only", default=setting("GCOBJ_BENCH_ONLY", ""),
                        help="only the runs whose name contains this")
    parser.add_argument("--results", type=Path,
                        default=setting("GCOBJ_BENCH_RESULTS", "_build-bench/results"))
    args = parser.parse_args()
    if args.scale <= 0 or args.rounds < 1:
        parser.error("the scale and the number of rounds must be positive")
    os.environ["GCOBJ_BENCH_SCALE"] = str(args.scale)

    plan, targets = read_plan(args.programs)
    plan = [run for run in plan if args.only in run.name]
    runs: dict[str, results.RunResult] = {
        run.name: {"metrics": {}, "samples": {}, "memory": []} for run in plan
    }
    for done in range(args.rounds):
        for run in plan:
            if run.max_rounds == 0 or done < run.max_rounds:
                measure(run, runs[run.name])
    for run in plan:
        if run.trace_memory:
            runs[run.name]["memory"] = trace_memory(run)
    for target in targets:
        target["value"] = evaluate(target, runs)

    result: results.Result = {"name": args.name, "scale": args.scale, "runs": runs,
                              "targets": targets}
    results.save(result, args.results)
    print(*results.format_runs(result), *results.format_targets([result]), sep="\n")


if __name__ == "__main__":
    main()
