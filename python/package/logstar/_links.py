"""The jobs on links: `components`, `mst` and `sweep`."""

import contextlib
import logging
import os
import warnings
from collections.abc import Callable, Iterable
from functools import partial
from typing import Any, Unpack

import pyarrow as pa

from . import _id_types, _native
from ._request import Column, Options, Request, number, request_of
from ._tables import ArrowTable, Path, PyArrow, Source, Stream, column_of, source_of

Links = str | os.PathLike[str] | ArrowTable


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
        options: The command's other flags: `bipartite`, `datasets`, `source_dataset`,
            `target_dataset`, `null`, `where`, `verbatim`, `strict`, `integer_ids` and
            `threads`, and for a file `delimiter`, `header`, `skip`, `no_comments`,
            `decimal`, `encoding`, `format` and `sheet`. `null` and `where` take one or a list.

    Returns:
        A row of `id` and `component` for each ID, where a component is named by its
        smallest ID. It is a pandas or polars frame if `links` is one, and otherwise
        pyarrow. IDs keep their type.

    Raises:
        ValueError: The links are damaged or ambiguous.
        OSError: A file cannot be read.
    """
    call, limits = partial(_native.components, sort=sort), [min_weight, max_weight]
    return _run(call, links, [source, target, weight], limits, nodes, options)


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


def opened(links: Links) -> contextlib.closing[Source]:
    table = source_of(links)
    if table is None:
        raise TypeError(f"links must be a path or a table, not {type(links).__name__}")
    return contextlib.closing(table)


def _run(
    call: Callable[[Request], tuple[ArrowTable, "_native.Notes"]],
    links: Links,
    asked: list[Column],
    limits: list[float | None],
    nodes: Any,
    options: Options,
    *,
    has_ids: bool = True,
) -> Any:
    """Make the request, and give the result back in kind."""
    # First, since both may be queries on one connection.
    more = None if nodes is None else held(nodes)
    with opened(links) as table:
        request = request_of(table.input(), table.labels, asked, limits, options)
        request.nodes = more and more.input()
        stream, notes = call(request)

    tell(notes, stacklevel=4)
    return in_kind(stream, notes, request, table, more, has_ids=has_ids)


def tell(notes: "_native.Notes", stacklevel: int) -> None:
    for description in notes["descriptions"]:
        logging.getLogger("logstar").info("%s", description)
    for warning in notes["warnings"]:
        warnings.warn(warning, stacklevel=stacklevel)


def in_kind(
    stream: ArrowTable,
    notes: "_native.Notes",
    request: Request,
    table: Source,
    more: Source | None,
    *,
    has_ids: bool = True,
) -> Any:
    """A result as the kind of `table`, with the types of its IDs, or of those of `more`."""
    ends, kinds = [], []
    if has_ids and not request.has_prefixes() and not request.integer_ids:
        ends = notes["ids"][0]
        kinds = table.kinds(ends) or (more.kinds(notes["ids"][1]) if more else [])
    has_others = more is not None or isinstance(table, Path)
    return table.give(_id_types.restore(pa.table(stream), kinds, has_others), ends)


def held(nodes: Any) -> Source:
    """A table or collection beside the links, read at once if it is a stream."""
    table = source_of(nodes) or PyArrow(pa.table({"id": column_of(nodes, "nodes")}))
    if isinstance(table, Stream):
        with contextlib.closing(table):
            return PyArrow(table.reader.read_all())
    return table
