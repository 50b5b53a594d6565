"""The jobs on links: `components`, `mst` and `sweep`."""

import contextlib
import logging
import math
import operator
import os
import warnings
from collections.abc import Callable, Hashable, Iterable, Sequence
from dataclasses import dataclass
from functools import partial
from typing import Any, TypedDict, Unpack

import numpy as np
import pyarrow as pa

from . import _id_types, _native
from ._tables import ArrowTable, Path, column_of, source_of

Links = str | os.PathLike[str] | ArrowTable
Column = str | int | None


class Options(TypedDict, total=False):
    """Each is the command's flag of the same name."""

    bipartite: bool
    delimiter: str | None
    header: bool | None
    skip: int | None
    no_comments: bool
    decimal: str | None
    encoding: str | None
    format: str | None
    threads: int | None


@dataclass
class Request:
    """What the kernel is to read, and how."""

    links: Any
    nodes: Any = None
    source: str | None = None
    target: str | None = None
    weight: str | None = None
    min_weight: float | None = None
    max_weight: float | None = None
    bipartite: bool = False
    delimiter: str | None = None
    header: bool | None = None
    skip: int | None = None
    no_comments: bool = False
    decimal: str | None = None
    encoding: str | None = None
    format: str | None = None
    threads: int | None = None


def components(
    links: Links,
    *,
    source: Column = None,
    target: Column = None,
    weight: Column = None,
    min_weight: float | None = None,
    max_weight: float | None = None,
    nodes: Links | Iterable[Any] | None = None,
    sort: bool = False,
    **options: Unpack[Options],
) -> Any:
    """Say which IDs belong together.

    Args:
        links: A path, or any table that speaks the Arrow C stream interface. A row with
            one end null or empty adds a lone ID.
        source, target, weight: Columns, by label or by position from 1. Those not given
            are found as the command finds them.
        min_weight, max_weight: Drop links outside these inclusive limits. Their IDs stay.
        nodes: More IDs: a collection, or the `id` or else first column of a table or file.
        sort: Order rows by component and then ID, not by first appearance.
        options: `bipartite` and `threads`, and for a file `delimiter`, `header`, `skip`,
            `no_comments`, `decimal`, `encoding` and `format`.

    Returns:
        A row of `id` and `component` for each ID, where a component is named by its
        smallest ID. It is a pandas or polars frame if `links` is one, and otherwise
        pyarrow. IDs keep their type.

    Raises:
        ValueError: The links are damaged or ambiguous. The message is the command's.
        OSError: A file cannot be read.
    """
    call, limits = partial(_native.components, sort=sort), [min_weight, max_weight]
    weighted = min_weight is not None or max_weight is not None
    return _run(call, links, [source, target, weight], limits, nodes, options, weighted=weighted)


def mst(
    links: Links,
    *,
    source: Column = None,
    target: Column = None,
    weight: Column = None,
    min_weight: float | None = None,
    max_weight: float | None = None,
    nodes: Links | Iterable[Any] | None = None,
    maximum: bool = False,
    **options: Unpack[Options],
) -> Any:
    """Find the lightest links that keep everything connected, or with `maximum` the heaviest.

    Returns `source`, `target` and `weight` in the order chosen: by weight, with ties to
    the earlier row. All else is as for `components`.
    """
    call, limits = partial(_native.mst, maximum=maximum), [min_weight, max_weight]
    return _run(call, links, [source, target, weight], limits, nodes, options)


def sweep(
    links: Links,
    thresholds: Iterable[float] | None = None,
    *,
    source: Column = None,
    target: Column = None,
    weight: Column = None,
    min_weight: float | None = None,
    max_weight: float | None = None,
    nodes: Links | Iterable[Any] | None = None,
    distance: bool = False,
    **options: Unpack[Options],
) -> Any:
    """Count the clusters at many thresholds, in one pass.

    Returns `threshold`, `components`, `largest` and `singletons`. A link counts at or
    above a threshold, or with `distance` at or below it. Without `thresholds`, about 20
    are picked. All else is as for `components`.
    """
    stops = None if thresholds is None else [number("a threshold", t) for t in thresholds]
    call = partial(_native.sweep, thresholds=stops, distance=distance)
    limits = [min_weight, max_weight]
    return _run(call, links, [source, target, weight], limits, nodes, options, has_ids=False)


def choose(
    schema: pa.Schema, labels: Sequence[Hashable], asked: list[Column], weighted: bool
) -> tuple[list[int], str | None]:
    """The columns of the two ends, and of the weight if it is needed; and any warning."""

    def flag(column: Column) -> str | None:
        # A label comes before a position, and the kernel has it the other way round.
        is_label = labels.count(column) == 1
        if not is_label and column is not None and any(isinstance(label, int) for label in labels):
            raise ValueError(f"no one column has the label {column!r}; there are {list(labels)}")
        return None if column is None else str(labels.index(column) + 1 if is_label else column)

    return _native.link_columns(empty(schema), [flag(column) for column in asked], weighted)


def empty(schema: pa.Schema) -> ArrowTable:
    reader: ArrowTable = pa.RecordBatchReader.from_batches(schema, [])
    return reader


def number(name: str, value: float) -> float:
    """A float32 counts as its shortest decimal form, as a weight of that type does."""
    if math.isnan(value):
        raise ValueError(f"{name} is NaN")
    return float(str(value) if isinstance(value, np.float32) else value)


def weight_limits(limits: list[float | None]) -> list[float | None]:
    return [None if limit is None else number("a weight limit", limit) for limit in limits]


def _check(options: Options, is_file: bool) -> None:
    if unknown := options.keys() - Options.__annotations__.keys():
        raise TypeError(f"unexpected keyword argument {min(unknown)!r}")
    given = {name for name, value in options.items() if value != getattr(Request, name)}
    if not is_file and (misplaced := given - {"bipartite", "threads"}):
        raise TypeError(f"{min(misplaced)} is for a file, and not for a table")
    if not isinstance(header := options.get("header"), bool | np.bool_ | None):
        raise TypeError(f"header is True, False or None, which detects it, and not {header!r}")
    for name, value, least in (
        ("threads", options.get("threads"), 1),
        ("skip", options.get("skip"), 0),
    ):
        if value is not None and operator.index(value) < least:
            raise ValueError(f"{name} must be at least {least}, not {value}")


def _kinds(table: Any, places: list[int]) -> list[pa.DataType]:
    """The types of those of these columns that may have an ID, or else of them all."""
    kinds = {place: table.schema.types[place] for place in places}
    is_stream = isinstance(table, pa.RecordBatchReader)
    filled = [place for place in places if is_stream or table[place].null_count < len(table)]
    return [kinds[place] for place in filled or places if kinds[place] != pa.null()]


def _run(
    call: Callable[[Request], tuple[ArrowTable, list[tuple[str, bool]]]],
    links: Links,
    asked: list[Column],
    limits: list[float | None],
    nodes: Any,
    options: Options,
    *,
    weighted: bool = True,
    has_ids: bool = True,
) -> Any:
    """Make the request, and give the result back in kind."""
    _check(options, isinstance(links, str | os.PathLike))
    low, high = weight_limits(limits)
    # First, since both may be queries on one connection.
    request = Request(None, _nodes(nodes), min_weight=low, max_weight=high, **options)
    table = source_of(links)
    if table is None:
        raise TypeError(f"links must be a path or a table, not {type(links).__name__}")
    with contextlib.closing(table):
        if isinstance(table, Path):
            request.links, flags = table.path, [None if c is None else str(c) for c in asked]
            columns: list[int] = []
            kinds = table.kinds(lambda schema: choose(schema, [], asked, False)[0])
        else:
            columns, doubt = choose(table.schema, table.labels, asked, weighted)
            if doubt:
                warnings.warn(doubt, stacklevel=3)
            request.links, places = table.take(columns)
            flags = [*(str(place + 1) for place in places), None]
            kinds = _kinds(request.links, places[:2])
        request.source, request.target, request.weight = flags[:3]
        stream, notes = call(request)

    for note, is_warning in notes:
        if is_warning:
            warnings.warn(note, stacklevel=3)
        else:
            logging.getLogger("logstar").info("%s", note)
    if not kinds and isinstance(request.nodes, pa.Table):
        kinds = _kinds(request.nodes, [0])
    # The IDs of a bipartite graph have their side's name before them.
    if not has_ids or request.bipartite:
        columns, kinds = [], []
    has_others = nodes is not None or isinstance(table, Path)
    return table.give(_id_types.restore(pa.table(stream), kinds, has_others), columns[:2])


def _nodes(nodes: Any) -> Any:
    """None, a path, or a table of one column."""
    if nodes is None or isinstance(nodes, str | os.PathLike):
        return nodes if nodes is None else os.fspath(nodes)
    table = source_of(nodes)
    if table is None:
        return pa.table({"id": column_of(nodes, "nodes")})
    with contextlib.closing(table):
        taken, places = table.take([_native.id_column(empty(table.schema))])
        return pa.table(taken).select(places)
