"""Rings of objects are made and dropped while a window animates; nothing takes them apart.

A dropped ring stays grey until it has been collected, between two frames.
"""

import argparse
import colorsys
import math
import random
from dataclasses import dataclass
from typing import Any

import gi

gi.require_versions({"Gtk": "4.0", "GcObj": "1.0", "GcObjGtk": "1.0"})
from gi.repository import GcObj, GcObjGtk, GLib, Gtk  # noqa: E402

LIFETIME = 2.0
SPAWN_INTERVAL = 0.1
RADIUS = 28


class Star(GcObj.Object):  # type: ignore[misc]
    next = GcObj.Property(type=GcObj.Object)


def make_ring(length: int) -> Star:
    stars = [Star() for _ in range(length)]
    for index, star in enumerate(stars):
        star.next = stars[index - 1]
    return stars[0]


@dataclass
class Figure:
    """What is drawn of a ring."""

    ring: Star | None
    length: int
    born: float
    x: float
    y: float
    hue: float
    collected: bool = False

    def mark_collected(self) -> None:
        self.collected = True

    def draw(self, cr: Any, width: int, height: int, now: float) -> None:
        alive = self.ring is not None
        cr.set_source_rgb(*(colorsys.hsv_to_rgb(self.hue, 0.6, 1) if alive else (0.3, 0.3, 0.35)))
        turn = min(now - self.born, LIFETIME)
        for index in range(self.length):
            angle = turn + 2 * math.pi * index / self.length
            cr.line_to(RADIUS + self.x * (width - 2 * RADIUS) + RADIUS * math.cos(angle),
                       RADIUS + self.y * (height - 2 * RADIUS) + RADIUS * math.sin(angle))
        cr.close_path()
        cr.stroke()


class Demo(Gtk.Window):  # type: ignore[misc]
    def __init__(self) -> None:
        super().__init__(title="libgcobj", default_width=640, default_height=420)
        self.figures: list[Figure] = []
        self.now = self.spawned = 0.0
        self.n_collected = 0

        self.area = Gtk.DrawingArea(vexpand=True)
        self.area.set_draw_func(self.draw)
        self.status = Gtk.Label(hexpand=True, xalign=0)
        switch = Gtk.CheckButton(label="Collect between frames", active=True)
        switch.bind_property("active", GcObj.Heap.get_default(), "idle-scheduling")

        row = Gtk.Box(margin_start=10, margin_end=10, margin_top=6, margin_bottom=6)
        row.append(self.status)
        row.append(switch)
        column = Gtk.Box(orientation=Gtk.Orientation.VERTICAL)
        column.append(self.area)
        column.append(row)
        self.set_child(column)
        self.add_tick_callback(self.tick)

    def spawn(self) -> None:
        length = random.randint(3, 8)
        ring = make_ring(length)
        figure = Figure(ring, length, self.now, random.random(), random.random(), random.random())
        ring.weak_ref(figure.mark_collected)
        self.figures.append(figure)
        self.spawned = self.now

    def tick(self, _window: Gtk.Widget, clock: Any) -> bool:
        self.now = clock.get_frame_time() / 1e6
        if self.now >= self.spawned + SPAWN_INTERVAL:
            self.spawn()

        for figure in self.figures:
            if self.now > figure.born + LIFETIME:
                figure.ring = None
        self.n_collected += sum(figure.collected for figure in self.figures)
        self.figures = [figure for figure in self.figures if not figure.collected]

        waiting = sum(figure.ring is None for figure in self.figures)
        self.status.set_text(f"{self.n_collected} rings collected, {waiting} waiting")
        self.area.queue_draw()
        return True

    def draw(self, _area: Gtk.DrawingArea, cr: Any, width: int, height: int) -> None:
        cr.set_source_rgb(0.04, 0.05, 0.09)
        cr.paint()
        for figure in self.figures:
            figure.draw(cr, width, height, self.now)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--until", type=int, default=math.inf, metavar="N",
                        help="quit once N rings are collected")
    until = parser.parse_args().until

    GcObjGtk.init()
    demo = Demo()
    demo.present()
    while demo.get_visible() and demo.n_collected < until:
        GLib.MainContext.default().iteration(True)
    print(f"{demo.n_collected} rings collected")


if __name__ == "__main__":
    main()
