"""Checks that the library's includes and symbols run downwards only, as docs/architecture.md says.

Usage: layers.py LIBRARY BUILD, the library's folder and a build folder in which it has been built.
"""
import graphlib
import json
import re
import subprocess
import sys
from collections.abc import Iterator
from pathlib import Path

# From the bottom. A folder's own files stand above the folders in it.
LAYERS = ["heap", "object", "groups", "collections", "idle", "inspect", "probe", "tracers",
          "toolkits", "leaks"]
ROOMS = ["base", "memory", "growth", "teardown", "young", "marking", "sweeping"]

TOOLKIT_HEADER = re.compile(r"(gtk|gdk|gsk|gst|vte|webkit|adwaita)")
FIRST_LAYER_WITH_TOOLKITS = "tracers"

# Declarations alone: a call through it still shows among the symbols.
UMBRELLA = Path("gcobj.h")

# The file that uses, the file that is used, and how.
Use = tuple[Path, Path, str]


def rank(file: Path) -> tuple[int, int]:
    """Raises ValueError for a folder that has no place in the order."""
    folders = file.parts[:-1]
    if not folders:
        return len(LAYERS), 0
    in_room = folders[0] == "heap" and len(folders) > 1
    return LAYERS.index(folders[0]), ROOMS.index(folders[1]) if in_room else len(ROOMS)


def include_uses(library: Path, files: list[Path]) -> Iterator[Use]:
    for file in files:
        for name in re.findall(r'^\s*#\s*include ["<](.*)[">]', (library / file).read_text(), re.M):
            # The installed headers go by their bare names.
            installed = [other for other in files if other.name == name and name.startswith("gc")]
            known = [path for path in (file.parent / name, Path(name), *installed) if path in files]
            yield file, known[0] if known else Path("/") / name, f"includes {name}"


def symbol_uses(library: Path, build: Path) -> Iterator[Use]:
    definitions: dict[tuple[Path | None, str], Path] = {}
    undefined = []

    for command in json.loads((build / "compile_commands.json").read_text()):
        source = (Path(command["directory"]) / command["file"]).resolve()
        output = Path(command["directory"]) / command["output"]
        if not source.is_relative_to(library):
            continue

        file = source.relative_to(library)
        listing = subprocess.check_output(["nm", "-gP", output], text=True)
        for symbol, kind, *_ in map(str.split, listing.splitlines()):
            # Other names count within one target only, since a preloaded library has GLib's.
            key = (None if symbol.startswith("gc_") else output.parent, symbol)
            if kind in "Uwv":
                undefined.append((file, key))
            else:
                definitions[key] = file

    if not definitions:
        raise ValueError(f"{build} has no object file of {library}")
    for file, key in undefined:
        if key in definitions:
            yield file, definitions[key], f"uses {key[1]} of {definitions[key]}"


def find_circle(uses: list[Use], what: str) -> Iterator[str]:
    sorter: graphlib.TopologicalSorter[Path] = graphlib.TopologicalSorter()
    for user, used, _ in uses:
        sorter.add(user, used)
    try:
        sorter.prepare()
    except graphlib.CycleError as error:
        yield f"{what} run in a circle: " + ", ".join(map(str, error.args[1]))


def find_faults(library: Path, build: Path) -> Iterator[str]:
    files = sorted(path.relative_to(library) for path in library.rglob("*.[ch]"))
    ranks = {}
    for file in files:
        try:
            ranks[file] = rank(file)
        except ValueError:
            yield f"{file} is in a folder that has no place in the order"

    includes = list(include_uses(library, files))
    symbols = list(symbol_uses(library, build))
    for user, used, how in includes + symbols:
        if user in ranks and used in ranks and used != UMBRELLA and ranks[used] > ranks[user]:
            yield f"{user} {how}, which is above it"
        elif (user in ranks and used.is_absolute() and TOOLKIT_HEADER.match(used.parts[1])
              and ranks[user][0] < LAYERS.index(FIRST_LAYER_WITH_TOOLKITS)):
            yield f"{user} {how}, but may know no toolkit"

    yield from find_circle(includes, "includes")
    yield from find_circle([use for use in symbols if use[0].parent == Path("heap")],
                           "calls between the heap's own files")


if __name__ == "__main__":
    sys.exit("\n".join(find_faults(Path(sys.argv[1]).resolve(), Path(sys.argv[2]))) or 0)
