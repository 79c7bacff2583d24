"""What threads, pipes and size cost."""

import os
import re
import subprocess
import time
from shlex import quote
from statistics import median

from bench import Bench
from commands import report, shell
from tables import header, row


def seconds(bench: Bench, *commands: str) -> list[float]:
    """The median time of each command. They take turns, so that noise hits all alike."""

    def once(command: str) -> float:
        began = time.perf_counter()
        shell(command)
        return time.perf_counter() - began

    rounds = [[once(command) for command in commands] for _ in bench.seeds]
    return [median(times) for times in zip(*rounds)]


def threads(bench: Bench) -> None:
    def work(stream: str, count: int) -> float:
        log = shell(f"qpbf-essp -v -u --time 1s --threads {count} {stream} 2>&1 >/dev/null")
        return sum(map(float, re.findall(r"work ([0-9.e+]+)", log)))

    header("input", "work of two threads over one")
    for problem in bench.library.indexed("paper/")[0], bench.library.indexed("gset/G55")[0]:
        stream = quote(str(problem.stream))
        row(f"{problem.name}, 1 s", f"{median(work(stream, 2) / work(stream, 1) for _ in bench.seeds):.2f}")
    many = quote(str(bench.library.made("many", "qpbf-gen -n 50 --count 100")))
    one, two = seconds(bench, *(f"qpbf-essp --threads {count} {many} >/dev/null" for count in (1, 2)))
    row("100 problems of 50 variables", f"{one / two:.2f}")

    def stages(seed: int) -> list[float]:
        flags = f"-u --threads 1 --seed {seed}"
        line = report(f"qpbf-gen {flags} | qpbf-init bp {flags} | qpbf-essp {flags}")
        return [stage["seconds"] for stage in line["stages"]]

    header("50 rounds of BP at the paper's size, ms", "default `qpbf-essp`, ms")
    row(*(f"{1000 * median(times):.1f}" for times in zip(*map(stages, bench.seeds))))


def pipe(bench: Bench) -> None:
    def compare(job: str, ours: str, name: str, theirs: str) -> None:
        a, b = seconds(bench, ours, theirs)
        row(job, f"{1000 * a:.0f}", name, f"{1000 * b:.0f}", f"{a / b:.2f}")

    full = "qpbf-gen -n 5000 --connectivity 1"
    packed, plain = quote(str(bench.library.made("full", full))), quote(str(bench.library.made("plain", full + " -u")))
    header("job", "qpbf, ms", "against", "its ms", "ratio")
    compare("pass on a stream", f"qpbf-convert {packed} >/dev/null", "`zstd -t`", f"zstd -qt {packed}")
    drain = "| cat >/dev/null"
    compare("the same with `-u`, into a pipe", f"qpbf-convert -u {plain} {drain}", "`cat`", f"cat {plain} {drain}")
    if mqlib := bench.peer_command("MST2", "pipe"):
        text = quote(str(bench.library.palubeckis("p3000.4")[0].converted("mqlib")))
        ours = f"qpbf-convert -u --threads 1 --from mqlib {text} >/dev/null"
        compare("parse p3000.4", ours, "MQLib", f"{mqlib} mqlib {text} 0 1 0")


def footprint(*commands: str) -> tuple[float, list[int]]:
    """The time that a pipeline takes, and the peak memory of each stage in bytes."""
    began = time.perf_counter()
    stages: list[subprocess.Popen[bytes]] = []
    for command in commands:
        output = subprocess.DEVNULL if command is commands[-1] else subprocess.PIPE
        stages.append(subprocess.Popen(command, shell=True, stdin=stages[-1].stdout if stages else None, stdout=output))
    ends = [os.wait4(stage.pid, 0) for stage in stages]
    if any(status for _, status, _ in ends):
        raise SystemExit(f"failed: {' | '.join(commands)}")
    return time.perf_counter() - began, [1024 * usage.ru_maxrss for _, _, usage in ends]


def scale(bench: Bench) -> None:
    sizes = {
        "dense, 1M pairs": "qpbf-gen -n 1415 --connectivity 1",
        "dense, 10M pairs": "qpbf-gen -n 4473 --connectivity 1",
        "grid, 100,000 variables": "qpbf-gen grid --width 316 --height 316",
        "grid, 1,000,000 variables": "qpbf-gen grid --width 1000 --height 1000",
    }
    header("default pipeline on", "seconds", "largest stage, MB", "all four stages, MB")
    for name, generator in sizes.items():
        runs = [footprint(f"{generator} --seed {s}", "qpbf-init bp", "qpbf-essp", "qpbf-eval") for s in bench.seeds]
        largest, total = median(max(peaks) for _, peaks in runs) / 1e6, median(sum(peaks) for _, peaks in runs) / 1e6
        row(name, f"{median(elapsed for elapsed, _ in runs):.2f}", f"{largest:.0f}", f"{total:.0f}")

    p7000 = bench.library.palubeckis("p7000.3")[0]
    stream, text = quote(str(p7000.stream)), quote(str(p7000.converted("mqlib")))
    pairs = report(f"cat {stream}")["m"]
    header("on p7000.3", "peak bytes a pair")
    for command, file in ("qpbf-essp", stream), ("qpbf-essp --from mqlib", text), ("qpbf-init bp", stream):
        row(f"`{command}`", f"{footprint(f'{command} {file}')[1][0] / pairs:.0f}")

    grid = quote(str(bench.library.made("grid1m", sizes["grid, 1,000,000 variables"])))
    limits = ("100ms", "1s")
    header("longest of the seeds, ms", *(f"`--time {limit}`" for limit in limits))
    for name, file in (("p7000.3", stream), ("grid of 1,000,000", grid)):
        runs_by_limit = [[report(f"qpbf-essp -u --time {t} --seed {s} {file}") for s in bench.seeds] for t in limits]
        row(name, *(f"{1000 * max(line['stages'][0]['seconds'] for line in lines):.0f}" for lines in runs_by_limit))
