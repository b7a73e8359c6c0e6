"""Checks that the library's includes run the way that the architecture page says."""
import graphlib
import re
import sys
from pathlib import Path

LIBRARY = Path(sys.argv[1])
LAYERS = ["heap", "groups", "idle", "inspect", "gtk"]

includes = {str(path.relative_to(LIBRARY)): re.findall(r'^#include "(.*)"', path.read_text(), re.M)
            for path in LIBRARY.rglob("*.[ch]")}
assert len(includes) > 100

graphlib.TopologicalSorter(includes).prepare()  # raises on a cycle

for name, headers in includes.items():
    layer = name.split("/")[0]
    for header in headers:
        other = header.split("/")[0]
        if layer == "heap" or other == "gtk":
            assert layer == other, f"{name} includes {header}"
        elif layer in LAYERS and other in LAYERS:
            assert LAYERS.index(other) <= LAYERS.index(layer), f"{name} includes {header}"
