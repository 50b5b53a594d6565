"""Product checks."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.lib.stride_tricks import as_strided
from numpy.typing import NDArray

from . import _native


@dataclass(frozen=True, kw_only=True)
class Verdict:
    """Whether a product is right. It is true if so, and prints as the command's line.

    An equal product has a `miss_probability`, and if it is of floats a `tolerance` and a
    `proved_tolerance`. A wrong one has the `row` and `column` of a wrong entry, what was
    `expected` and `found` there, for floats the error `allowed`, and for integers the
    width that overflowed, if one did, in `wrapped_bits`.
    """

    equal: bool
    message: str
    miss_probability: float | None = None
    tolerance: float | None = None
    proved_tolerance: float | None = None
    row: int | None = None
    column: int | None = None
    expected: int | float | complex | None = None
    found: int | float | complex | None = None
    allowed: float | None = None
    wrapped_bits: int | None = None

    def __bool__(self) -> bool:
        return self.equal

    def __str__(self) -> str:
        return self.message


@dataclass
class Operand:
    """A matrix as the kernel takes it.

    Entry (i, j) is value `start + i * strides[0] + j * strides[1]`, unless `places` gives
    the row and column of each value.
    """

    values: NDArray[np.uint8]
    dtype: str
    shape: tuple[int, ...]
    start: int = 0
    strides: tuple[int, ...] = (0, 0)
    places: list[NDArray[np.uintp]] | None = None


def verify(
    a: Any,
    b: Any,
    c: Any,
    *,
    modulus: int | None = None,
    tolerance: float | None = None,
    seed: int | None = None,
    threads: int | None = None,
) -> Verdict:
    """Check that `a @ b` is `c`, in time proportional to their entries.

    Integers are checked exactly, and floats within what rounding can explain.

    >>> print(verify([[1, 2], [3, 4]], [1, 1], [3, 8]))
    wrong at row 1, column 0 (from 0): expected 7, found 8

    Args:
        a, b, c: NumPy arrays or SciPy sparse matrices, each with a type of its own. An
            array is read in place, whatever its strides, unless it is misaligned or in the
            other byte order; do not change it meanwhile.
        modulus: Compare integers modulo this prime.
        tolerance: A float may be off by this times the norms of its row of `a` and its
            column of `b`. The default is the most that rounding can do.
        seed: Draw the random vectors from this.
        threads: Use at most this many, in place of one for each core.

    Raises:
        ValueError: The shapes do not fit, or `a` or `b` holds NaN or infinity.
        TypeError: The entries are not integers, or floats of 32 or 64 bits.
    """
    left, right = _operand(a, as_column=False), _operand(b, as_column=True)
    product = _operand(c, as_column=right.shape[1] == 1)
    options = {"modulus": modulus, "tolerance": tolerance, "seed": seed, "threads": threads}
    return Verdict(**_native.verify([left, right, product], options))


def _operand(given: Any, as_column: bool) -> Operand:
    """One dimension is a row, or `as_column`."""
    is_sparse = hasattr(given, "tocoo")
    matrix: Any = given.tocoo() if is_sparse else np.asarray(given)
    dtype = matrix.dtype.newbyteorder("=")
    if dtype.kind not in "biu" and dtype.char not in "fdFD":
        raise TypeError(f"entries are integers, or floats of 32 or 64 bits, not {dtype}")
    if matrix.ndim > 2:
        raise ValueError(f"a matrix has at most two dimensions, not {matrix.ndim}")
    if matrix.ndim < 2:
        size = matrix.shape[0] if matrix.ndim else 1
        matrix = matrix.reshape((size, 1) if as_column else (1, size))
    if is_sparse:
        values = np.require(matrix.data, dtype, ["C", "A"]).view(np.uint8)
        places = [axis.astype(np.uintp) for axis in (matrix.row, matrix.col)]
        return Operand(values, dtype.name, matrix.shape, places=places)
    return _dense(np.require(matrix, dtype, ["A"]))


def _dense(array: NDArray[Any]) -> Operand:
    if array.size == 0:
        return Operand(np.empty(0, np.uint8), array.dtype.name, array.shape)
    if any(stride % array.itemsize for stride in array.strides):
        array = array.copy()
    strides = tuple(stride // array.itemsize for stride in array.strides)
    reaches = [(size - 1) * stride for size, stride in zip(array.shape, strides, strict=True)]
    # All the memory from the lowest entry to the highest.
    ascending = array[tuple(slice(None, None, -1 if stride < 0 else 1) for stride in strides)]
    span = as_strided(ascending, (1 + sum(map(abs, reaches)),), (array.itemsize,), writeable=False)
    start = -sum(reach for reach in reaches if reach < 0)
    return Operand(span.view(np.uint8), array.dtype.name, array.shape, start, strides)
