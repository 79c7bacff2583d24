"""What the command line chose."""

import re
import shlex
from dataclasses import dataclass, field
from pathlib import Path

from log import Log
from problems import Library
from solvers import BASELINE, OURS, Solver, peer, qpbf, toulbar2


@dataclass
class Bench:
    library: Library
    log: Log
    seeds: range
    baseline: Path | None = None
    gset: Path | None = None
    extra: Path | None = None
    # peers has the command for each NAME or NAME@SECTION.
    peers: dict[str, str] = field(default_factory=dict)
    toulbar2: str | None = None
    biqbin: str | None = None
    only: str = ""
    limit_factor: float = 1
    every_seed: bool = False

    def wants(self, family: str) -> bool:
        return re.search(self.only, family) is not None

    def releases(self) -> dict[str, str]:
        """The solver's command in this release, and in the baseline if there is one."""
        older = {BASELINE: shlex.quote(str(self.baseline / "qpbf-essp"))} if self.baseline else {}
        return {OURS: "qpbf-essp"} | older

    def peer_command(self, name: str, section: str) -> str | None:
        return self.peers.get(f"{name}@{section}", self.peers.get(name))

    def solvers(self, section: str, names: tuple[str, ...]) -> list[Solver]:
        """Those of the named solvers that are at hand."""
        found = []
        for name in names:
            if name in self.releases():
                found.append(qpbf(name, self.releases()[name]))
            elif name == "toulbar2" and self.toulbar2:
                found += [toulbar2(name + mode, shlex.quote(self.toulbar2) + mode) for mode in ("", " -vns")]
            elif command := self.peer_command(name, section):
                found.append(peer(name, command))
        return found
