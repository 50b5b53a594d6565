"""Links that are held in no table: pairs, arrays, sparse matrices, graphs and indexes.

scipy, networkx and pandas are imported only by a caller who has such links.
"""

import contextlib
import os
import sys
from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np
import pyarrow as pa

from ._tables import Pandas, PyArrow, Source, column_of, source_of

_NAMES = ["source", "target", "weight"]


def sources_of(links: Any, is_bipartite: bool) -> list[Source]:
    """How to read one input, or each of a list."""
    if (
        isinstance(links, list | tuple)
        and links
        and _is_input(links[0])
        and not _are_columns(links)
    ):
        return [links_of(each, is_bipartite) for each in links]
    return [links_of(links, is_bipartite)]


def links_of(links: Any, is_bipartite: bool) -> Source:
    pandas, sparse, networkx = map(sys.modules.get, ["pandas", "scipy.sparse", "networkx"])
    if source := source_of(links):
        return source
    if pandas and isinstance(links, pandas.MultiIndex) and links.nlevels == 2:
        return Pandas(pandas.DataFrame(index=links))
    if pandas and isinstance(links, pandas.Series) and links.index.nlevels == 2:
        return Pandas(links.to_frame("weight" if links.name is None else links.name))
    if _are_columns(links):
        return PyArrow(_table(dict(zip(_NAMES, links, strict=False))))
    if isinstance(links, np.ndarray):
        return PyArrow(_of_array(links))
    if sparse and sparse.issparse(links) and links.ndim == 2:
        return PyArrow(_of_matrix(links, is_bipartite))
    if networkx and isinstance(links, networkx.Graph):
        return PyArrow(_of_graph(links, is_bipartite))
    if networkx and isinstance(links, networkx.reportviews.OutMultiEdgeView):
        links = links(data=True)
    if networkx and isinstance(links, networkx.reportviews.OutMultiEdgeDataView) and links.keys:
        # A key only tells parallel links apart.
        links = [(source, target, *data) for source, target, _, *data in links]
    if (
        isinstance(links, Iterable)
        and not isinstance(links, bytes | dict)
        and not hasattr(links, "dtype")
    ):
        return PyArrow(_of_rows(list(links)))
    raise TypeError(
        "links must be a path, a table, pairs or triples, an array, a sparse matrix, a graph or a "
        f"two-level index, not {type(links).__name__}"
    )


def _are_columns(links: Any) -> bool:
    """Whether this is a tuple of arrays, such as `np.nonzero` gives."""
    return (
        isinstance(links, tuple)
        and len(links) in (2, 3)
        and all(isinstance(column, np.ndarray) and column.ndim == 1 for column in links)
    )


def _is_input(item: Any) -> bool:
    """Whether the first item of a list is some links, and not one."""
    if isinstance(item, list | tuple | set | frozenset):
        return isinstance(next(iter(item), ()), list | tuple)
    return isinstance(item, str | os.PathLike) or not (
        isinstance(item, np.ndarray)
        and item.ndim == 1
        or np.isscalar(item)
        or isinstance(item, dict)
    )


def _of_rows(rows: list[Any]) -> pa.Table:
    if rows and all(isinstance(row, dict) for row in rows):
        names = dict.fromkeys(name for row in rows for name in row)
        return _table({str(name): [row.get(name) for row in rows] for name in names})
    if rows and _is_from_pandas(rows[0]):
        cells = dict(zip(rows[0]._fields, zip(*rows, strict=True), strict=True))
        return _table({name: it for name, it in cells.items() if name != "Index" or len(cells) < 3})
    for place, row in enumerate(rows):
        is_row = isinstance(row, list | tuple | np.ndarray | set | frozenset)
        if (
            not is_row
            or len(row) != len(rows[0])
            or len(row) not in ((2,) if isinstance(row, set | frozenset) else (2, 3))
        ):
            raise TypeError(
                f"links must all be pairs or all triples, and item {place} is {row!r:.60}"
            )
    if rows and [isinstance(cell, str | bytes) for cell in rows[0]] == [False, True, True]:
        raise ValueError(
            f"{rows[0]!r:.60} could be an index and a link, or a link and its label; give pairs"
        )
    columns = list(zip(*rows, strict=True)) or [(), ()]
    if columns[2:] and all(isinstance(cell, Mapping) for cell in columns[2]):
        return _table(dict(zip(_NAMES, columns[:2], strict=False)) | _attributes(columns[2]))
    return _table(dict(zip(_NAMES, columns, strict=False)))


def _is_from_pandas(row: Any) -> bool:
    """Whether it is a row of `itertuples`, which has the frame's names and perhaps its index."""
    names = getattr(row, "_fields", None)
    return bool(names) and (type(row).__name__ == "Pandas" or row._fields[0] == "Index")


def _of_array(array: np.ndarray) -> pa.Table:
    array = array.astype(array.dtype.newbyteorder("="), copy=False)
    if array.dtype.names and array.ndim == 1:
        return _table({name: array[name] for name in array.dtype.names})
    if array.ndim != 2 or array.shape[1] not in (2, 3):
        raise ValueError(
            f"an array of links has two or three columns, and this has the shape {array.shape}; "
            "transpose it, or make a matrix sparse"
        )
    if (
        array.shape[0] == array.shape[1]
        and (array == array.T).all()
        and len(set(array.diagonal().tolist() if np.ma.isMA(array) else array.diagonal().flat)) == 1
    ):
        raise ValueError(
            "this array could be a matrix, or a link in each row; for a matrix pass "
            "scipy.sparse.coo_array(array), and for rows array.tolist()"
        )
    if array.shape == (2, 3) and array.dtype.kind != "f":
        raise ValueError(
            "this array could have a link in each column, or in each row; for columns pass "
            "array.T, and for rows array.tolist()"
        )
    columns = list(np.asarray(array).T if isinstance(array, np.matrix) else array.T)
    if array.dtype.kind == "f" and array.dtype.itemsize < 8:
        if np.nanmax(abs(array[:, :2]), initial=0) >= 2.0 ** (np.finfo(array.dtype).nmant + 1):
            raise ValueError(f"{array.dtype} may have rounded IDs so large; use float64")
        columns[:2] = [ends.astype(np.float64) for ends in columns[:2]]
    return _table(dict(zip(_NAMES, columns, strict=False)))


def _of_matrix(matrix: Any, is_bipartite: bool) -> pa.Table:
    """Each stored entry is a link. A symmetric matrix has each twice, and gives it once."""
    height, width = matrix.shape
    if height != width and not is_bipartite:
        raise ValueError(
            f"the matrix is {height} by {width}; if its rows and columns are different things, "
            "pass bipartite=True"
        )
    rows = matrix.tocsr(copy=True)
    rows.sum_duplicates()
    if matrix.format in ("bsr", "dia"):
        rows.eliminate_zeros()
    entries, turned = rows.tocoo(), rows.tocsc()
    parts = ("indptr", "indices", "data")
    is_twice = not is_bipartite and all(
        np.array_equal(getattr(rows, it), getattr(turned, it)) for it in parts
    )
    kept = entries.row <= entries.col if is_twice else slice(None)
    ends = [end[kept].astype(np.int64) for end in (entries.row, entries.col)]
    lone = [_table({"source": np.arange(height)})] + [
        _table({"target": np.arange(width)})
    ] * is_bipartite
    return _after(lone, _table(dict(zip(_NAMES, [*ends, entries.data[kept]], strict=True))))


def _of_graph(graph: Any, is_bipartite: bool) -> pa.Table:
    if is_bipartite:
        raise ValueError("the nodes of a graph are told apart already, so leave out bipartite=")
    nodes = column_of(list(graph), "nodes")
    source, target, data = list(zip(*graph.edges(data=True), strict=True)) or [(), (), ()]
    ends = {"source": source, "target": target}
    links = _table(
        {name: pa.array(cells, nodes.type) for name, cells in ends.items()} | _attributes(data)
    )
    return _after([pa.table({"source": nodes})], links)


def _attributes(data: Any) -> dict[str, Any]:
    """A column for each attribute of the links that has one type, and for the weight anyway."""
    columns = {}
    for name in dict.fromkeys(name for found in data for name in found if name not in _NAMES[:2]):
        with contextlib.suppress(*([] if name == "weight" else [TypeError])):
            columns[str(name)] = column_of([found.get(name) for found in data], str(name))
    return columns


def _table(columns: dict[str, Any]) -> pa.Table:
    return pa.table({name: column_of(cells, name) for name, cells in columns.items()})


def _after(lone: list[pa.Table], links: pa.Table) -> pa.Table:
    """The IDs come first, and so keep their order."""
    return pa.concat_tables([links.slice(0, 0), *lone, links], promote_options="default")
