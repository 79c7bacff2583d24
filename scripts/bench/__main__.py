"""Benchmark the qpbf commands on PATH beside an older release and peers.

Tables go to stdout as Markdown, and progress to stderr. The sections small,
dense, sparse, structured and ablation take under an hour together. They add each
run to runs.jsonl in the --out folder, and draw their plots there. The same
command resumes, and repeats only the runs whose program or limit has changed.

A peer is a program that is already built, and is called as

    COMMAND FORMAT FILE SECONDS SEED TARGET

FORMAT is maxcut or mqlib. It prints "SECONDS OBJECTIVE" for each better
solution, on a clock that starts once the file is read, and stops at the time or
the target. With 0 seconds it only reads the file. NuMVC gets only QUBOs whose
pairs are the edges of a graph, and its objective is the independent set's size.
"""

import argparse
import tempfile
from pathlib import Path

import ablation
import costs
import families
import plot
import proofs
import race
import small
import summary
from bench import Bench
from figures import grouped
from log import Entry, Log, Run
from problems import Library
from solvers import build_of

RACED = {"dense": families.dense, "sparse": families.sparse, "structured": families.structured}
LOGGED = ["small", *RACED, "ablation"]
UNLOGGED = {
    "proofs": proofs.proofs,
    "bounds": proofs.bounds,
    "threads": costs.threads,
    "pipe": costs.pipe,
    "scale": costs.scale,
}
SECTIONS = [*LOGGED, *UNLOGGED]


def parse_options() -> argparse.Namespace:
    parser = argparse.ArgumentParser(
        prog="scripts/bench", description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    add = parser.add_argument
    add("sections", nargs="*", metavar="SECTION", help=f"any of {', '.join(SECTIONS)} (default: all)")
    add("--data", type=Path, help="the public benchmark data: the folder of INDEX.tsv")
    add("--gset", type=Path, metavar="DIR", help="held-out G-set graphs, with their names and best cuts in best.tsv")
    add("--extra", type=Path, metavar="DIR", help="held-out dense problems: an INDEX.tsv and a palubeckis.tsv")
    add("--cache", type=Path, metavar="DIR", help="keep converted and generated problems here between runs")
    add("--out", type=Path, metavar="DIR", help="keep the log and the plots here")
    add("--baseline", type=Path, metavar="DIR", help="also run the older release whose commands are here")
    add("--peer", action="append", default=[], metavar="NAME[@SECTION]=COMMAND", help=", ".join(families.PEERS))
    add("--toulbar2", metavar="PATH", help="also run toulbar2, with and without -vns, on the UAI grids and tables")
    add("--biqbin", metavar="'PATH PARAMS'", help="also run serial BiqBin, with its parameter file")
    add("--seeds", type=int, default=5)
    add("--every-seed", action="store_true", help="spare no solver a seed, which takes about twice as long")
    add("--only", default="", metavar="REGEX", help="run only the families whose names match")
    add("--limit-factor", type=float, default=1, metavar="X", help="multiply the logged sections' limits")
    add("--discard", action="append", default=[], metavar="SOLVER", help="first take a solver's runs out of the log")
    add("--report", action="store_true", help="run nothing, and make the tables and plots from the log")
    add("--per-problem", action="store_true", help="also print a row for each problem")
    options = parser.parse_args()
    if unknown := set(options.sections) - set(SECTIONS):
        parser.error(f"unknown section {unknown.pop()}")
    for peer in options.peer:
        key, _, command = peer.partition("=")
        name, _, section = key.partition("@")
        if name not in families.PEERS or section not in ("", *RACED) or not command:
            parser.error(f"--peer takes NAME[@SECTION]=COMMAND, with a NAME among {', '.join(families.PEERS)}")
        build_of(command)
    if options.seeds < 1 or options.limit_factor <= 0:
        parser.error("--seeds and --limit-factor must be positive")
    if options.report and not (options.out and (options.out / "runs.jsonl").exists()):
        parser.error("--report needs the --out folder of an earlier run")
    if not options.report and not options.data:
        parser.error("--data is required")
    return options


def measure(bench: Bench, section: str) -> None:
    if section == "small":
        small.measure(bench)
    elif section == "ablation":
        ablation.measure(bench)
    else:
        for family in RACED[section](bench):
            if bench.wants(family.name):
                race.race(bench, section, family, bench.solvers(section, family.solvers))


def present(log: Log, section: str, out: Path, per_problem: bool) -> None:
    runs = log.entries(Run, section)
    if section == "small":
        small.summarise(log)
    elif section == "ablation":
        ablation.summarise(log)
    else:
        summary.summarise(runs, per_problem)
    plot.write_plots(runs, out)
    # Two builds of one solver here show that a rerun is unfinished.
    solvers = grouped(log.entries(Entry, section), lambda entry: entry.solver)
    builds = (f"{name} {' and '.join(sorted({entry.build for entry in own}))}" for name, own in solvers.items())
    print(f"\n<!-- Checksums and settings: {'; '.join(builds)} -->", flush=True)


def main(options: argparse.Namespace, scratch: Path) -> None:
    out, sections = options.out or scratch, options.sections or SECTIONS
    out.mkdir(parents=True, exist_ok=True)
    log = Log(out / "runs.jsonl", tuple(options.discard))
    if RACED.keys() & sections:
        print(f"{race.RULES}\n\n{summary.LEGEND}")
    if options.report:
        for section in sections:
            if log.entries(Entry, section):
                print(f"\n## {section}")
                present(log, section, out, options.per_problem)
        return
    bench = Bench(
        library=Library(options.data, options.cache or scratch),
        log=log,
        seeds=range(1, options.seeds + 1),
        baseline=options.baseline,
        gset=options.gset,
        extra=options.extra,
        peers=dict(peer.split("=", 1) for peer in options.peer),
        toulbar2=options.toulbar2,
        biqbin=options.biqbin,
        only=options.only,
        limit_factor=options.limit_factor,
        every_seed=options.every_seed,
    )
    for section in sections:
        print(f"\n## {section}", flush=True)
        if section in UNLOGGED:
            UNLOGGED[section](bench)
        else:
            measure(bench, section)
            present(log, section, out, options.per_problem)


with tempfile.TemporaryDirectory() as folder:
    main(parse_options(), Path(folder))
