"""Prints the results in a folder as Markdown, and draws their plots."""

import argparse
import os
import platform
import re
from pathlib import Path

import plots
import results


def describe_machine() -> str:
    model = re.search(r"model name\s*: (.*)", Path("/proc/cpuinfo").read_text(encoding="utf-8"))
    return f"{len(os.sched_getaffinity(0))} processors, {model[1] if model else platform.machine()}"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("results", type=Path)
    parser.add_argument("images", type=Path)
    args = parser.parse_args()

    found = [results.load(path) for path in sorted(args.results.glob("*.json"))]
    if not found:
        parser.error(f"{args.results} has no results")

    lines = [line for result in found for line in results.format_runs(result)]
    lines += [*results.format_targets(found), ""]
    verdicts = [results.verdict(target) for result in found for target in result["targets"]]
    lines.append(f"{verdicts.count('met')} targets met, {verdicts.count('MISSED')} missed, "
                 f"at scale {found[0]['scale']:g} on {describe_machine()}")
    (args.results / "report.md").write_text("\n".join(lines) + "\n", encoding="utf-8")
    print(*lines, sep="\n")

    args.images.mkdir(parents=True, exist_ok=True)
    runs = {name: run for result in found for name, run in result["runs"].items()}
    for name, picture in plots.draw_all(runs):
        (args.images / name).write_text(picture, encoding="utf-8")
        print(f"Drew {args.images / name}")


if __name__ == "__main__":
    main()
