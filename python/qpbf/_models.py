"""The kinds of model that solve takes, and how each is sent."""

from __future__ import annotations

import math
import os
import struct
from collections.abc import Hashable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any
from urllib.parse import unquote

from . import _arrays, _npy
from ._commands import Command, Data, output_of


@dataclass
class Problem:
    data: Sequence[Data]
    flags: Command  # tell the first command how to read the data
    spins: bool = False
    names: Sequence[Hashable] | None = None  # None for a matrix, whose labeling is a list
    offset: float = 0.0  # belongs to the objective, but is not in the data
    shape: tuple[int, ...] | None = None  # for a model of arrays, whose labeling is an array too


def encode(model: Any, spins: bool, format: str | None) -> Problem:
    """Kinds are told by their attributes, so that no library is imported for a model of another."""
    if isinstance(model, (str, os.PathLike)):
        return _from_file(os.fsdecode(model), spins, format)
    if format is not None:
        raise ValueError("format is only for the path of a file")
    if isinstance(model, _arrays.Model):
        data, shape = _arrays.pack(model)
        return Problem(data, _flags(spins), shape=shape)
    if hasattr(model, "vartype") and hasattr(model, "quadratic"):
        return _from_bqm(model, spins)
    if hasattr(model, "nodes") and hasattr(model, "edges"):
        edges = model.edges(data="weight", default=1)
        return _from_named(model.nodes, (((u, v), w) for u, v, w in edges), spins, "maxcut")
    if hasattr(model, "tocoo"):  # before Mapping, since SciPy's dok_matrix is one
        _check_matrix(model)
        return Problem(_npy.from_sparse(model), _flags(spins), spins)
    if isinstance(model, Mapping):
        return _from_named((), model.items(), spins)
    if hasattr(model, "__array__"):
        return _from_array(model, spins)
    if isinstance(model, (list, tuple)):
        return _from_rows(model, spins)
    raise TypeError(f"a model is a matrix, a dict, a graph, a dimod model, a Model or a path, "
                    f"not {type(model).__name__}")


def _flags(spins: bool, format: str = "npy") -> Command:
    return ("--from", format, "--spins") if spins else ("--from", format)


def _check_matrix(matrix: Any) -> None:
    if len(matrix.shape) != 2 or matrix.shape[0] != matrix.shape[1]:
        raise ValueError(f"the matrix must be square, but its shape is {matrix.shape}")
    if matrix.dtype.kind not in "biuf":
        raise TypeError(f"the matrix must hold real numbers, not {matrix.dtype}")


def _from_array(model: Any, spins: bool) -> Problem:
    import numpy

    if hasattr(model, "columns") and hasattr(model, "loc"):
        return _from_frame(model, spins)
    array = numpy.asanyarray(model)
    _check_matrix(array)
    return Problem(_npy.from_array(_npy.narrowed(array, tuple)), _flags(spins), spins)


def _from_frame(frame: Any, spins: bool) -> Problem:
    """The rows of a pandas frame go by name."""
    import numpy

    names = list(frame.columns)
    if len(frame) != len(set(names)) or set(frame.index) != set(names):
        raise ValueError("the rows and the columns of the frame must have the same names, each once")
    frame = frame.loc[names]
    array = numpy.asarray(frame)
    problem = _from_array(array, spins)
    # Columns of several types have become floats, which may have rounded them.
    for u, v in numpy.argwhere(abs(array) >= _npy.LARGEST_EXACT):
        _npy.exactly(frame.iat[u, v], (names[u], names[v]))
    problem.names = names
    return problem


def _from_rows(rows: Sequence[Sequence[float]], spins: bool) -> Problem:
    if any(not hasattr(row, "__len__") or len(row) != len(rows) for row in rows):
        raise ValueError(f"the matrix must be square, but not each of its {len(rows)} rows has {len(rows)} entries")
    entries = ((u, v, _npy.exactly(w, (u, v))) for u, row in enumerate(rows) for v, w in enumerate(row))
    terms = (entry for entry in entries if entry[2] != 0)
    return Problem(_npy.from_terms(len(rows), terms), _flags(spins), spins)


def _from_named(first: Iterable[Hashable], items: Iterable[tuple[Any, float]], spins: bool,
                format: str = "npy") -> Problem:
    """Variables are numbered as they appear, starting with those in first."""
    index = {name: u for u, name in enumerate(first)}
    terms = []
    for key, weight in items:
        if not isinstance(key, tuple) or len(key) != 2:
            raise TypeError(f"the key {key!r} is not a pair of variables; a linear term has the key (v, v)")
        u, v = index.setdefault(key[0], len(index)), index.setdefault(key[1], len(index))
        terms.append((u, v, _npy.exactly(weight, key)))
    return Problem(_npy.from_terms(len(index), terms), _flags(spins, format), spins, list(index))


def _from_bqm(bqm: Any, spins: bool) -> Problem:
    kind = getattr(bqm.vartype, "name", None)
    if kind not in ("SPIN", "BINARY") or spins and kind != "SPIN":
        raise ValueError("the dimod model must be a BinaryQuadraticModel, and of the type SPIN if spins is set")
    fields = [((v, v), w) for v, w in bqm.linear.items()]
    problem = _from_named((), [*fields, *bqm.quadratic.items()], kind == "SPIN")
    problem.offset = _npy.exactly(bqm.offset, "offset")
    if not math.isfinite(problem.offset):
        raise ValueError(f"the offset is {problem.offset}, which is not a finite number")
    return problem


def _from_file(path: str, spins: bool, format: str | None) -> Problem:
    """The file becomes a plain stream, whose notes have the names. See docs/stream.md."""
    flags = (("--from", format) if format else ()) + (("--spins",) if spins else ())
    stream = output_of(("qpbf-convert", "-u", *flags, "--", os.path.join(".", path) if path == "-" else path))
    sizes, notes, at, firsts = [], bytearray(), 0, {b"MODL": 0, b"NUMS": 0}
    while at < len(stream):
        kind, length = struct.unpack_from("<4x4sI", stream, at)
        at += 20
        if kind == b"SIZE":
            sizes.append(struct.unpack_from("<Q", stream, at)[0])
        elif kind == b"NOTE":
            notes += stream[at:at + length]
        elif firsts.get(kind) == 0:
            firsts[kind] = at
        at += length
    if len(sizes) != 1:
        raise ValueError(f"{path} holds {len(sizes)} problems, and solve takes one")
    if firsts[b"MODL"] and stream.startswith(b"\rdomains.shape", firsts[b"MODL"] + 8):
        return Problem([stream], ("--from", "qpbf"), shape=_shape(stream, firsts[b"MODL"], firsts[b"NUMS"]))
    lines = [line.split(" ") for line in notes.decode().split("\n")]
    return Problem([stream], ("--from", "qpbf"), ["spins"] in lines, _own_names(sizes[0], lines))


def _shape(stream: bytes, heads: int, numbers: int) -> tuple[int, ...]:
    """A grid's sizes and its number of labels are the model's first array."""
    axes, kind = struct.unpack_from("<Q", stream, heads)[0] - 1, stream[numbers]
    sizes = struct.unpack_from(f"<{axes if kind else 1}{'dbhifd'[kind]}", stream, numbers + 1)
    return tuple(map(int, sizes if kind else sizes * axes))


def _own_names(n: int, notes: Sequence[Sequence[str]]) -> list[Hashable]:
    """A variable without a name goes by its number, and so do all if two share a name."""
    words = [line[1] for line in notes if line[0] == "encoded"]
    if not words:
        given = {int(line[1]): line[2] for line in notes if line[0] == "name"}
        words = [given.get(u, "%") for u in range(n - sum(line[0] == "hidden" for line in notes))]
    names: list[Hashable] = [u if word == "%" else unquote(word) for u, word in enumerate(words)]
    return names if len(set(names)) == len(names) else list(range(len(names)))
