"""The rules that the published figures rest on. The solvers here are stand-ins, so nothing is timed."""

import contextlib
import io
import math
import tempfile
import unittest
from collections import Counter
from pathlib import Path
from xml.etree import ElementTree

from bench import Bench
from commands import Record, Trace, with_history
from families import Family
from figures import Race, lead, median_times
from log import Log, Run
from miplib import Model, gap, pure_integer_models
from plot import drawing
from problems import Library, Problem
from race import take_turns
from solvers import Solver

MISS = math.inf


class Catalogue(unittest.TestCase):
    def test_only_models_without_continuous_variables_count(self) -> None:
        lines = [
            "  mixed   10   20   15   ALL   5   7.5   6",
            "   pure    3    9    9     4   0   -12   -13.5",
            "Explanation of columns:",
            "  other    1    2    2   ALL   0     1   1",
        ]
        self.assertEqual(list(pure_integer_models("\n".join(lines))), [Model("pure", 3, 9, -12)])

    def test_a_gap_is_a_share_of_the_best_value(self) -> None:
        self.assertEqual([gap(-150, -200), gap(0, 0), gap(math.inf, 5)], [25, 0, math.inf])


class Leads(unittest.TestCase):
    def test_a_miss_makes_the_lead_a_limit(self) -> None:
        cases: list[tuple[list[tuple[float, float]], str]] = [
            ([(1, 2), (1, 8)], "4.0"),
            ([(1, 2.5), (1, MISS)], "≥ 5.0"),
            ([(MISS, 2)], "≤ 0.20"),
            ([(MISS, 1), (1, MISS)], "1.0, misses on either side"),
            ([(1, 3), (MISS, MISS)], "3.0 (both miss 1 more)"),
            ([(MISS, MISS)], "both miss"),
        ]
        for times, text in cases:
            self.assertEqual(lead([Race(ours, theirs, limit=10) for ours, theirs in times]), text)


class Histories(unittest.TestCase):
    def test_stages_share_one_clock(self) -> None:
        notes = "stage init%20bp 2 -5 done\npoint 0.5 +Inf\npoint 1 -5\nstage essp 4 -7 time\npoint 3 -7\n"
        self.assertEqual(with_history(Record(0), notes), Record(0, 6, [(1, -5), (5, -7)]))


class Turns(unittest.TestCase):
    def setUp(self) -> None:
        folder = tempfile.TemporaryDirectory()
        self.addCleanup(folder.cleanup)
        self.folder = Path(folder.name)
        self.path = self.folder / "runs.jsonl"

    def race(self, energies: dict[str, float], build: str = "1", discard: tuple[str, ...] = ()) -> list[str]:
        """The solvers that were called, in order. The best known energy is -100."""
        calls = []

        def stand_in(name: str) -> Solver:
            def solve(problem: Problem, limit: float, seed: int) -> Trace:
                calls.append(name)
                return [(0.01, -50), (seed / 10, energies[name])]

            return Solver(name, build if name == "qpbf" else "1", solve)

        bench = Bench(Library(self.folder, self.folder), Log(self.path, discard), range(1, 6))
        family = Family("a & b", list, 1, (), drops_trailing_peers=True)
        problem = Problem("p", self.folder, -100, 0, False, "text")
        with contextlib.redirect_stderr(io.StringIO()):
            take_turns(bench, "sparse", family, problem, [stand_in(name) for name in energies])
        return calls

    def runs(self) -> list[Run]:
        return Log(self.path).entries(Run, "sparse")

    def test_solvers_alternate(self) -> None:
        self.assertEqual(self.race({"qpbf": -100, "MST2": -100}), 5 * ["qpbf", "MST2"])
        self.assertEqual(median_times(self.runs()), {"qpbf": 0.3, "MST2": 0.3})

    def test_settled_and_trailing_peers_are_spared(self) -> None:
        calls = self.race({"qpbf": -99, "D-Wave": -99, "BURER2002": -90})
        self.assertEqual(Counter(calls), {"qpbf": 5, "D-Wave": 3, "BURER2002": 1})
        self.assertEqual(median_times(self.runs()), {"qpbf": MISS, "D-Wave": MISS})

    def test_only_missing_runs_are_made_again(self) -> None:
        energies = {"qpbf": -100.0, "MST2": -100.0}
        self.race(energies)
        self.assertEqual(self.race(energies), [])
        self.path.write_text(self.path.read_text()[:-9])
        self.assertEqual(self.race(energies), ["MST2"])
        self.assertEqual(self.race(energies, discard=("MST2",)), 5 * ["MST2"])
        self.assertEqual(self.race(energies, build="2"), 5 * ["qpbf"])
        self.assertEqual([run.build for run in self.runs() if run.solver == "qpbf"], 5 * ["2"])

    def test_a_plot_names_every_solver(self) -> None:
        self.race({"qpbf": -100, "MST2": -99})
        words = set(ElementTree.fromstring("".join(drawing(self.runs()))).itertext())
        self.assertLessEqual({"qpbf", "MST2"}, words)
