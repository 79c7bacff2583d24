"""The rules of vision.py, with stand-ins for the peers. This needs NumPy, and qpbf's package and commands."""

import contextlib
import io
import itertools
import os
import subprocess
import sys
import tempfile
import unittest
from pathlib import Path
from unittest import mock

import numpy as np

import vision
from vision_calls import Answer, solve
from vision_models import Array, Model, truncated
from vision_workers import Side, Worker

HELD_BYTES = 100_000_000
children: list[subprocess.Popen[bytes]] = []


def grid(table: Array) -> Model:
    rng = np.random.default_rng(1)
    unary, weights = rng.integers(200, size=(2, 3, len(table)), dtype=np.uint8), rng.integers(1, 60, size=(3, 2, 3))
    return Model({"unary": unary, "table": table, "offsets": np.array([(0, 1), (1, -1), (-1, 0)]),
                  "offset_weights": weights})


def labelings(labels: int) -> list[Array]:
    return [np.reshape(x, (2, 3)) for x in itertools.product(range(labels), repeat=6)]


def zeros(_: object, model: Model) -> Answer:
    return Answer(np.zeros(model.shape, int))


def count_cores_in_large_child(_: object, model: Model) -> Answer:
    program = f"import os; b'x' * {HELD_BYTES}; print(len(os.sched_getaffinity(0)), flush=True); os.read(0, 1)"
    child = subprocess.Popen([sys.executable, "-c", program], stdin=subprocess.PIPE, stdout=subprocess.PIPE)
    children.append(child)
    assert child.stdout is not None
    return Answer(np.array(int(child.stdout.readline())))


class Energies(unittest.TestCase):
    model = grid(np.array([[0, 5, 2], [1, 3, 7], [4, 0, 1]]))

    def test_the_lowest_is_the_one_that_qpbf_proves(self) -> None:
        import qpbf

        answer = solve(qpbf, self.model, prove=True)
        self.assertEqual(min(map(self.model.energy, labelings(3))), answer.bound)
        self.assertEqual(self.model.energy(answer.labeling), answer.bound)

    def test_a_fusion_has_the_energy_of_the_fused_labeling(self) -> None:
        current, proposal = np.array([[[0, 1, 2], [2, 0, 1]], [[1, 0, 2], [0, 2, 2]]])
        move = self.model.fusion(current, proposal)
        for taken in labelings(2):
            self.assertEqual(move.energy(taken), self.model.energy(np.where(taken, proposal, current)))


class Contests(unittest.TestCase):
    def setUp(self) -> None:
        folder = tempfile.TemporaryDirectory()
        self.addCleanup(folder.cleanup)
        self.model, self.path = grid(truncated(3, 2)), Path(folder.name, "tiny.npz")
        np.savez(self.path, **self.model.arrays)

    def test_a_peer_gets_only_what_it_can_solve(self) -> None:
        cases = [
            (truncated(2, 1), {"maxflow"}), (1 - truncated(2, 1), set()), (truncated(3, 2), {"gco", "libtrws"}),
            (2 * truncated(3, 1), {"gco"}), (truncated(3, 2) ** 2, set()),
        ]
        for table, modules in cases:
            self.assertEqual({peer.module for peer, _ in vision.contests(grid(table), False, None)}, modules)

    def test_a_worker_pins_and_counts_its_children(self) -> None:
        worker = Worker(Side("parent", "math", count_cores_in_large_child), self.path)
        with worker:
            alone = worker.peak_bytes()
            self.assertEqual(worker.call()[1].labeling, 1)
            self.assertGreater(worker.peak_bytes(), alone + HELD_BYTES)

    def test_a_target_that_is_not_reached_gives_no_lead(self) -> None:
        def rivals(seed: int, peer: vision.Figures) -> list[Side]:
            return [Side(f"less {less}", "math", zeros, target=peer.energies[0] - less) for less in (0, 1)]

        found = vision.compare(self.path, Side("peer", "math", zeros), rivals, seeds=1, repeats=2)
        self.assertEqual([(len(own.first), len(own.warm)) for own in found.values()], 3 * [(1, 2)])
        with contextlib.redirect_stdout(io.StringIO()) as table:
            vision.present("tiny", found)
        self.assertEqual(["miss" in line for line in table.getvalue().splitlines()], [False, False, True])

    def test_a_fusion_loop_and_missing_peers(self) -> None:
        # One unlike pair now costs more than any constant labeling, and some proposals are constant.
        self.model.arrays["offset_weights"] *= self.model.unary.sum(dtype=int)
        np.savez(self.path, **self.model.arrays)
        self.path.with_name("libqpbo.py").write_text("def solve(unary, edges, tables): return 0 * unary[..., 0] - 1")
        with (
            mock.patch.object(sys, "path", [str(self.path.parent), *sys.path]),
            mock.patch.dict(sys.modules, gco=None, libtrws=None),
            contextlib.redirect_stdout(io.StringIO()) as table,
            contextlib.redirect_stderr(io.StringIO()) as messages,
        ):
            vision.main([os.fspath(self.path), "--fusion", os.fspath(self.path), "--seeds=1", "--repeats=0"])
        self.assertIn("the module gco is not installed", messages.getvalue())
        rows = [line.split(" | ") for line in table.getvalue().split("---|\n")[1].splitlines()]
        energies = {cells[1]: int(cells[5].replace(",", "")) for cells in rows}
        self.assertEqual(list(energies), ["QPBO", "qpbf, 1 thread", "qpbf, 2 threads"])
        # The stand-in leaves every variable open, so its labeling stays at the start.
        self.assertEqual(energies["QPBO"], self.model.energy(self.model.unary.argmin(-1)))
        self.assertLess(energies["qpbf, 1 thread"], energies["QPBO"])
