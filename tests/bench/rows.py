"""Fills, reads, changes and drops a list model of Python rows, in CPU time.

"gobject" has GObject.Object rows in a Gio.ListStore, and never loads the library. "gcobj" has
GcObj.Object rows in a GcObj.Array. Each row has a string, an object and a number.
"""
import functools
import gc
import time

import bench
import gi
from gi.repository import Gio, GObject

N_ROWS = bench.scaled(100_000)
N_READS = 3
SIZES = {"rows": N_ROWS, "rows-x10": 10 * N_ROWS}


def use_model(variant, n_rows):
    namespace, model_class, collect = GObject, Gio.ListStore, gc.collect
    if variant == "gcobj":
        gi.require_version("GcObj", "1.0")
        from gi.repository import GcObj
        namespace, model_class, collect = GcObj, GcObj.Array, GcObj.collect

    class Row(namespace.Object):
        name = namespace.Property(type=str)
        owner = namespace.Property(type=GObject.Object)
        size = namespace.Property(type=int)

    laps, empty_mib = [time.process_time()], bench.resident_mib()

    def end_phase(name):
        laps.append(time.process_time())
        bench.report(f"{name}_ms", (laps[-1] - laps[-2]) * 1000)

    model, owner = model_class(item_type=Row), Row()
    for number in range(n_rows):
        model.append(Row(name=f"Row {number}", owner=owner, size=number))
    end_phase("build")
    bench.report("bytes_each", (bench.resident_mib() - empty_mib) * 2**20 / n_rows)

    total = 0
    for _ in range(N_READS):
        for row in model:
            total += row.size if row.name and row.owner is owner else 0
    end_phase("read")
    bench.check(total == N_READS * n_rows * (n_rows - 1) // 2, f"the sizes add up to {total}")

    for row in model:
        row.name += "!"
        row.size += 1
    end_phase("write")
    bench.check((row.name, row.size) == (f"Row {n_rows - 1}!", n_rows), "the last row")

    watches = [model[position].weak_ref() for position in (0, n_rows // 2, n_rows - 1)]
    del row, model
    collect()
    end_phase("free")
    bench.report("cpu_ms", (laps[-1] - laps[0]) * 1000)
    bench.check(all(watch() is None for watch in watches), "rows are left")


def targets(workload):
    def against_gobject(label, metric, *bound):
        return bench.Target(f"{workload}: {label}", f"{workload}/gcobj:{metric}",
                            f"{workload}/gobject:{metric}", *bound)

    yield bench.Target(f"{workload}: times as fast as GObject.Object, in all",
                       f"{workload}/gobject:cpu_ms", f"{workload}/gcobj:cpu_ms",
                       bench.AT_LEAST, 1.5)
    yield against_gobject("time to free against GObject.Object's", "free_ms", bench.AT_MOST, 2)
    yield against_gobject("memory of a row against GObject.Object's", "bytes_each",
                          bench.AT_MOST, 1)
    yield against_gobject("peak memory against GObject.Object's", "peak_mib")


bench.main(
    [bench.Run(f"{workload}/{variant}", functools.partial(use_model, variant, n_rows),
               max_rounds=int(n_rows > N_ROWS))
     for workload, n_rows in SIZES.items() for variant in ("gcobj", "gobject")],
    [target for workload in SIZES for target in targets(workload)],
)
