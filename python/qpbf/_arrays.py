"""Models on a grid, as named arrays."""

from __future__ import annotations

import math
from dataclasses import dataclass, fields
from typing import Any

from . import _npy
from ._commands import Data

_LARGE = 1 << 14


@dataclass(frozen=True, eq=False, repr=False)
class Model:
    """Variables on a grid of the shape S, with L labels each. All terms add, and x[p] is the label of p.

    Each argument is anything that NumPy makes an array of real numbers from. docs/arrays.md defines them.
    """

    unary: Any
    """S + (L,): adds unary[p, x[p]]. inf forbids that label."""
    table: Any = None
    """(L, L): the cost of two labels. The default is 0 where they are equal, and else 1."""
    offsets: Any = None
    """(k, len(S)): the steps from a variable to its neighbours."""
    offset_weights: Any = None
    """(k,) or (k,) + S: adds weight·table[x[p], x[p + offset]]."""
    edges: Any = None
    """(m, 2): pairs of variables, which are numbered row by row."""
    edge_weights: Any = None
    """(m,): adds weight·table[x[u], x[v]]."""
    edge_tables: Any = None
    """(m, L, L): adds each edge's own table instead."""
    kernel: Any = None
    """Odd sizes: adds the squared distance between x, correlated with it, and kernel_target."""
    kernel_target: Any = None
    """S."""
    kernel_weight: Any = None
    """A number, which multiplies that distance."""
    matrix: Any = None
    """(r, n), dense or a SciPy sparse matrix: adds weight·(row·x - target)² for each row."""
    matrix_data: Any = None
    """With matrix_indices and matrix_indptr, the same in compressed rows."""
    matrix_indices: Any = None
    matrix_indptr: Any = None
    matrix_target: Any = None
    """(r,)."""
    matrix_weights: Any = None
    """(r,), 1 by default."""
    features: Any = None
    """(k,) + S + (d,): adds weight·exp(-‖f[p] - f[q]‖²/2)·table[x[p], x[q]] for each kernel and all p < q."""
    feature_weights: Any = None
    """(k,)."""
    volume: Any = None
    """The sum of x, or the two numbers that it lies between."""
    constant: Any = None
    """A number, which is added."""
    start: Any = None
    """S: the labeling to start from."""

    def __repr__(self) -> str:
        return "Model(" + ", ".join(f"{name}=..." for name in _given(self)) + ")"


def _given(model: Model) -> dict[str, Any]:
    values = {field.name: getattr(model, field.name) for field in fields(model)}
    return {name: value for name, value in values.items() if value is not None or name == "unary"}


def pack(model: Model) -> tuple[list[Data], tuple[int, ...]]:
    """The model in the format npy, and its variables' shape. The commands check the shapes and the numbers."""
    given = _given(model)
    sparse = given.pop("matrix") if hasattr(model.matrix, "tocsr") else None
    arrays = {name: _as_array(name, value) for name, value in given.items()}
    shape = arrays["unary"].shape[:-1]
    if sparse is not None:
        arrays.update(_compressed_rows(sparse, arrays, math.prod(shape)))
    return _npy.from_arrays({name: _compact(array) for name, array in arrays.items()}), shape


def _compact(array: Any) -> Any:
    """NumPy's default integers mostly hold small numbers, and it narrows them faster than a pipe carries them."""
    import numpy

    if array.dtype.kind not in "iu" or array.dtype.itemsize < 8 or array.size < _LARGE:
        return array
    bits = int(numpy.bitwise_or.reduce(array, axis=None))
    return array.astype(numpy.min_scalar_type(bits)) if 0 <= bits < 2 ** 32 else array


def _as_array(name: str, value: Any) -> Any:
    import numpy

    def place(at: tuple[int, ...]) -> str:
        return f"{name}{list(at)}"

    if hasattr(value, "tocsr"):
        raise TypeError(f"the array {name!r} is sparse, which only 'matrix' may be")
    try:
        array = numpy.asanyarray(value)
    except ValueError as error:
        raise ValueError(f"the array {name!r} has no shape: {error}") from None
    if array.dtype.kind not in "biuf":
        raise TypeError(f"the array {name!r} must hold real numbers that fit in 64 bits, not {array.dtype}")
    if array.dtype.kind == "f" and isinstance(value, (list, tuple)):
        _npy.check_unrounded(value, array, place)
    return _npy.narrowed(numpy.atleast_1d(array), place).reshape(array.shape)


def _compressed_rows(matrix: Any, arrays: dict[str, Any], n: int) -> dict[str, Any]:
    """Compressed rows do not say how many columns they have, so that is checked here."""
    if "matrix_target" not in arrays:
        raise ValueError("the array 'matrix' needs the array 'matrix_target'")
    needed = (arrays["matrix_target"].size, n)
    if matrix.shape != needed:
        raise ValueError(f"the array 'matrix' has the shape {matrix.shape}, but needs {needed}")
    rows = matrix.tocsr()
    parts = {"matrix_data": rows.data, "matrix_indices": rows.indices, "matrix_indptr": rows.indptr}
    for name in sorted(parts.keys() & arrays.keys()):
        raise ValueError(f"the array {name!r} cannot stand beside the array 'matrix'")
    return {name: _as_array("matrix", part) for name, part in parts.items()}
