"""Minimise x'Qx over vectors x of 0 and 1, with the qpbf commands on PATH."""

import json
import subprocess
from collections.abc import Sequence


def minimise(q: Sequence[Sequence[float]], seconds: float = 0.1) -> tuple[list[int], float]:
    """Return the best labeling found and its energy."""
    terms = [f"product {i} {j} {float(w)!r}" for i, row in enumerate(q) for j, w in enumerate(row) if w]
    text = "\n".join([f"variables {len(q)}", *terms]).encode()
    solved = subprocess.check_output(["qpbf-essp", "--time", f"{seconds:f}s"], input=text)
    report = json.loads(subprocess.check_output(["qpbf-eval", "--json"], input=solved))
    return [int(label) for label in report["labeling"]], report["energy"]


if __name__ == "__main__":
    print(*minimise([[-3, -1, 4], [-3, 2, 0], [0, 1, -2]]))
