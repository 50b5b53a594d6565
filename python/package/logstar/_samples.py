"""The first rows of a frame's column, in a form that the kernel can judge.

Nothing here fails, since a column that cannot be converted may well not be used.
"""

from typing import Any

import pyarrow as pa

from ._id_types import is_numeric, plain

# The kernel looks at no more.
ROWS = 1000


def of(top: Any, has_numeric_type: bool) -> Any:
    """From a series. Numbers in a column of objects are no candidates for the weight."""
    try:
        cells = top.to_arrow() if hasattr(top, "to_arrow") else pa.array(top, from_pandas=True)
        if is_numeric(cells.type) and not has_numeric_type:
            cells = cells.cast(pa.string())
    except (pa.ArrowException, OverflowError, TypeError, ValueError):
        return pa.array([str(cell).encode(errors="replace") for cell in top], pa.binary())
    return sound(cells)


def sound(cells: pa.Array | pa.ChunkedArray) -> Any:
    """The cells, if they are of a type that IDs may have and point only at their own data."""
    kind = plain(cells.type)
    if pa.types.is_nested(getattr(kind, "storage_type", kind)):
        return opaque(len(cells))
    try:
        cells.validate(full=True)
    except pa.ArrowException:
        return pa.nulls(len(cells), pa.string())
    return cells


def opaque(rows: int) -> pa.Array:
    """Stands for a column of a type that no ID has."""
    return pa.nulls(rows, pa.date32())
