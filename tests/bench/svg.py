"""Just enough SVG for a row of small charts with one legend."""

import math
from collections.abc import Sequence
from typing import NamedTuple
from xml.sax.saxutils import escape

WIDTH = 840
HEIGHT = 340
TOP = 84
BOTTOM = HEIGHT - 48


class Axis(NamedTuple):
    """The ticks are in order, and the first and last are the ends."""

    title: str
    ticks: list[tuple[float, str]]

    def place(self, value: float, start: float, end: float) -> float:
        low, high = self.ticks[0][0], self.ticks[-1][0]
        return start + (end - start) * (value - low) / (high - low)


def linear_axis(title: str, high: float) -> Axis:
    power = 10.0 ** math.floor(math.log10(high / 5))
    step = next(power * factor for factor in (1, 2, 5, 10) if power * factor * 6 >= high)
    return Axis(title, [(i * step, f"{i * step:g}") for i in range(math.ceil(high / step) + 1)])


def log_axis(title: str, low: float, high: float) -> Axis:
    """For values that are already logarithms."""
    return Axis(title, [(i, f"{10.0**i:g}") for i in range(math.floor(low), math.floor(high) + 2)])


class Figure:
    def __init__(self, title: str, n_panels: int, colours: dict[str, str]) -> None:
        self._parts = [f'<rect width="{WIDTH}" height="{HEIGHT}" fill="white"/>']
        self._colours = colours
        self._used: set[str] = set()
        self._panel_width = WIDTH / n_panels
        self._n_drawn = 0
        self._text(16, 24, title, 'font-size="15" font-weight="bold"')

    def _text(self, x: float, y: float, text: str, style: str = 'text-anchor="middle"') -> None:
        self._parts.append(f'<text x="{x:.0f}" y="{y:.0f}" {style}>{escape(text)}</text>')

    def _box(self, x: float, y: float, width: float, height: float, series: str) -> None:
        self._used.add(series)
        self._parts.append(f'<rect x="{x:.1f}" y="{y:.1f}" width="{width:.1f}" '
                           f'height="{height:.1f}" fill="{self._colours[series]}"/>')

    def _add_panel(self, title: str, y_axis: Axis) -> tuple[float, float]:
        left = self._n_drawn * self._panel_width + 60
        right = left + self._panel_width - 82
        self._n_drawn += 1
        self._text((left + right) / 2, TOP - 14, title, 'text-anchor="middle" font-weight="bold"')
        self._text(-(TOP + BOTTOM) / 2, left - 42, y_axis.title,
                   'text-anchor="middle" transform="rotate(-90)"')
        for value, label in y_axis.ticks:
            y = y_axis.place(value, BOTTOM, TOP)
            self._parts.append(f'<path d="M{left:.0f} {y:.0f}H{right:.0f}" stroke="#ddd"/>')
            self._text(left - 6, y + 4, label, 'text-anchor="end"')
        return left, right

    def add_bars(self, title: str, y_title: str, bars: dict[str, float]) -> None:
        y_axis = linear_axis(y_title, max(bars.values()) * 1.08)
        left, right = self._add_panel(title, y_axis)
        pitch = (right - left) / len(bars)
        for i, (series, value) in enumerate(bars.items()):
            y = y_axis.place(value, BOTTOM, TOP)
            self._box(left + (i + 0.12) * pitch, y, 0.76 * pitch, BOTTOM - y, series)
            self._text(left + (i + 0.5) * pitch, y - 4, f"{value:.1f}")

    def add_lines(self, title: str, x_axis: Axis, y_axis: Axis,
                  lines: dict[str, Sequence[tuple[float, float]]]) -> None:
        left, right = self._add_panel(title, y_axis)
        self._text((left + right) / 2, BOTTOM + 36, x_axis.title)
        for value, label in x_axis.ticks:
            self._text(x_axis.place(value, left, right), BOTTOM + 17, label)
        for series, points in reversed(lines.items()):
            places = (f"{x_axis.place(x, left, right):.0f},{y_axis.place(y, BOTTOM, TOP):.0f}"
                      for x, y in points)
            self._used.add(series)
            self._parts.append(f'<polyline points="{" ".join(dict.fromkeys(places))}" fill="none" '
                               f'stroke="{self._colours[series]}" stroke-width="2"/>')

    def finish(self) -> str:
        x = 16
        for series in [series for series in self._colours if series in self._used]:
            self._box(x, 37, 11, 11, series)
            self._text(x + 15, 47, series, 'text-anchor="start"')
            x += 36 + 7 * len(series)
        return "\n".join([f'<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 {WIDTH} {HEIGHT}" '
                          f'width="{WIDTH}" font-family="sans-serif" font-size="12" fill="#222">',
                          *self._parts, "</svg>\n"])
