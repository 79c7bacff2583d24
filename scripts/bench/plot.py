"""A family's gap against time, as SVG. qpbf-plot draws only streams, and has no published best to measure from."""

import math
import re
from collections.abc import Iterator
from dataclasses import dataclass
from html import escape
from itertools import cycle, groupby
from pathlib import Path

from figures import by_solver, grouped, mean_gap
from log import Run

WIDTH, HEIGHT = 660, 320
LEFT, RIGHT, TOP, BOTTOM = 72, 490, 36, 272
# A logarithmic axis has no zero, so that gets a row of its own, this far below the lowest decade.
ZERO_ROW = 22
# The curves are sampled over the last five decades of the time.
SPAN, STEPS = 1e5, 160
# Middle tones on no background can be read on light and on dark pages.
INK = "#7d8590"
BLUE, ORANGE, GREEN, PINK, OCHRE = "#2f81f7", "#e0701a", "#1f9e72", "#cc6aa5", "#b08c00"
STYLES = {
    "qpbf": (BLUE, "none"), "baseline": (INK, "2 3"), "D-Wave": (ORANGE, "8 3"), "MST2": (GREEN, "8 3 2 3"),
    "BURER2002": (PINK, "4 3"), "NuMVC": (OCHRE, "12 3"), "toulbar2": (OCHRE, "12 3"), "toulbar2 -vns": (GREEN, "5 5"),
}


@dataclass
class Axis:
    low: float
    high: float
    start: float
    end: float

    def place(self, value: float) -> int:
        share = math.log(min(max(value, self.low), self.high) / self.low) / math.log(self.high / self.low)
        return round(self.start + share * (self.end - self.start))

    def decades(self) -> list[float]:
        return [10.0**k for k in range(round(math.log10(self.low)), math.floor(math.log10(self.high) + 1e-9) + 1)]


def decade_below(value: float) -> float:
    return 10.0 ** math.floor(math.log10(value))


def write_plots(runs: list[Run], folder: Path) -> None:
    for family, own in grouped(runs, lambda run: run.family).items():
        name = re.sub(r"[^a-z0-9.]+", "-", f"{own[0].section} {family}".lower().replace("'", ""))
        (folder / f"{name}.svg").write_text("\n".join(drawing(own)) + "\n")


def drawing(runs: list[Run]) -> Iterator[str]:
    limit = max(run.limit for run in runs)
    times = [limit * SPAN ** (k / STEPS - 1) for k in range(STEPS)]
    # The last point is the result, as in the tables, even if it came a moment after the limit.
    curves = {name: [(at, mean_gap(own, at)) for at in [*times, math.inf]] for name, own in by_solver(runs).items()}
    gaps = [gap for curve in curves.values() for _, gap in curve if 0 < gap < math.inf] or [1]
    results = [curve[-1][1] for curve in curves.values() if math.isfinite(curve[-1][1])]
    # Random starts would take up most of the height.
    highest = max(min(max(gaps), 9), min(gaps), *results)
    up = Axis(decade_below(min(gaps)), 10 * decade_below(highest), BOTTOM - ZERO_ROW, TOP)
    first = min([limit / 10, *(at for curve in curves.values() for at, gap in curve if gap <= up.high)])
    across = Axis(decade_below(first), limit, LEFT, RIGHT)

    yield (
        f'<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 {WIDTH} {HEIGHT}" width="{WIDTH}" height="{HEIGHT}" '
        f'font-family="sans-serif" font-size="12" fill="{INK}">'
    )
    use = "held out" if runs[0].held_out else "used for tuning"
    yield text(LEFT, 20, f"{runs[0].family} ({use}): median gap to the best known value", "start")
    yield from axes(across, up)
    spare_styles = cycle([(ORANGE, "8 3"), (GREEN, "8 3 2 3"), (BLUE, "none")])
    for k, (name, curve) in enumerate(curves.items()):
        colour, dashes = STYLES.get(name) or next(spare_styles)
        y = TOP + 8 + 20 * k
        points = [(across.place(at), up.place(gap) if gap else BOTTOM) for at, gap in curve if gap <= up.high]
        pen = f'fill="none" stroke="{colour}" stroke-width="2" stroke-dasharray="{dashes}"'
        yield f'<path d="M{RIGHT + 12} {y}h26{staircase(points)}" {pen}/>'
        yield text(RIGHT + 44, y + 4, name.replace("`", "").removeprefix("qpbf-"), "start")
    yield "</svg>"


def staircase(points: list[tuple[int, int]]) -> str:
    if not points:
        return ""
    (x, y), *steps = (next(level) for _, level in groupby(points, lambda point: point[1]))
    return f"M{x} {y}" + "".join(f"H{x}V{y}" for x, y in steps) + f"H{RIGHT}"


def axes(across: Axis, up: Axis) -> Iterator[str]:
    levels = {up.place(gap): f"{gap:.{max(0, -round(math.log10(gap)))}f}%" for gap in up.decades()} | {BOTTOM: "0"}
    moments = {across.place(at): f"{1000 * at:g} ms" if at < 1 else f"{at:g} s" for at in across.decades()}
    grid = "".join(f"M{LEFT} {y}H{RIGHT}" for y in levels) + "".join(f"M{x} {TOP}V{BOTTOM}" for x in moments)
    yield f'<path d="{grid}" fill="none" stroke="{INK}" stroke-opacity=".3"/>'
    yield from (text(LEFT - 6, y + 4, label, "end") for y, label in levels.items())
    yield from (text(x, BOTTOM + 18, label, "middle") for x, label in moments.items())
    yield text((LEFT + RIGHT) // 2, HEIGHT - 10, f"time on one thread, up to {across.high:g} s", "middle")


def text(x: int, y: int, words: str, anchor: str) -> str:
    return f'<text x="{x}" y="{y}" text-anchor="{anchor}">{escape(words)}</text>'
