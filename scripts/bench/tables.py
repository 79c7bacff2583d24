"""Markdown tables, and the numbers in them."""

import math


def row(*cells: object) -> None:
    print("| " + " | ".join(map(str, cells)) + " |", flush=True)


def header(*cells: str) -> None:
    print()
    row(*cells)
    print("|---" * len(cells) + "|")


def rounded(value: float, digits: int = 2) -> str:
    """At least so many significant digits, and never an exponent."""
    if value == 0:
        return "0"
    return f"{value:.{max(0, digits - 1 - math.floor(math.log10(abs(value))))}f}"


def duration(seconds: float) -> str:
    if math.isinf(seconds):
        return "miss"
    return f"{rounded(1000 * seconds)} ms" if seconds < 1 else f"{rounded(seconds)} s"


def percent(gap: float) -> str:
    return "no solution" if math.isinf(gap) else f"{rounded(gap)}%"
