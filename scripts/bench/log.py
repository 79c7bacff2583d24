"""Every measurement, as JSON Lines. A benchmark resumes from it, and the tables and plots need nothing else."""

import json
import math
from dataclasses import asdict, dataclass
from pathlib import Path
from typing import TypeVar

from commands import Trace


@dataclass
class Entry:
    section: str
    family: str
    problem: str
    solver: str
    seed: int
    build: str

    def series(self) -> tuple[str, ...]:
        return self.section, self.family, self.problem, self.solver

    def conditions(self) -> tuple[object, ...]:
        """What the seeds of a series must share."""
        return (self.build,)


@dataclass
class Run(Entry):
    held_out: bool
    pool: str
    limit: float
    best: float
    tolerance: float
    trace: Trace

    def conditions(self) -> tuple[object, ...]:
        return self.build, self.limit, self.best

    def gap(self, seconds: float = math.inf) -> float:
        """The distance from the best known energy at some time, in percent."""
        energy = min((energy for at, energy in self.trace if at <= seconds), default=math.inf)
        return 0 if energy <= self.best + self.tolerance else 100 * (energy - self.best) / abs(self.best)

    def time(self) -> float:
        """When the best known energy was reached, or infinity for a miss."""
        return min((at for at, energy in self.trace if energy <= self.best + self.tolerance), default=math.inf)


@dataclass
class LongRun(Entry):
    energy: float


@dataclass
class Batch(Entry):
    seconds: float
    energies: list[float]


@dataclass
class Gains(Entry):
    by_move: dict[str, int]


KINDS: dict[str, type[Entry]] = {kind.__name__: kind for kind in (Run, LongRun, Batch, Gains)}
Kind = TypeVar("Kind", bound=Entry)


class Log:
    def __init__(self, path: Path, discard: tuple[str, ...] = ()) -> None:
        self.path = path
        self.series: dict[tuple[str, ...], dict[int, Entry]] = {}
        text = path.read_text() if path.exists() else ""
        # What follows the last line feed was cut short by an interruption.
        lines = [line for line in text.split("\n")[:-1] if json.loads(line)["solver"] not in discard]
        for fields in map(json.loads, lines):
            self.remember(KINDS[fields.pop("kind")](**fields))
        if (kept := "".join(line + "\n" for line in lines)) != text:
            partial = path.with_suffix(".partial")
            partial.write_text(kept)
            partial.replace(path)

    def remember(self, entry: Entry) -> None:
        """An entry supersedes those of its series that were made under other conditions."""
        self.series[entry.series()] = self.like(entry) | {entry.seed: entry}

    def like(self, entry: Entry) -> dict[int, Entry]:
        """The entries, by seed, that differ from this one only in seed and outcome."""
        series = self.series.get(entry.series(), {})
        return {seed: other for seed, other in series.items() if other.conditions() == entry.conditions()}

    def has(self, entry: Entry) -> bool:
        return entry.seed in self.like(entry)

    def add(self, entry: Entry) -> None:
        self.remember(entry)
        with self.path.open("a") as file:
            file.write(json.dumps({"kind": type(entry).__name__} | asdict(entry)) + "\n")

    def entries(self, kind: type[Kind], section: str) -> list[Kind]:
        everything = (entry for series in self.series.values() for entry in series.values())
        return [entry for entry in everything if isinstance(entry, kind) and entry.section == section]
