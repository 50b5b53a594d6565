"""Clusters from more than links: `resolve` and `group`."""

import operator
from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any, Unpack

from . import _native
from ._links import Links, held, in_kind, opened, tell
from ._request import Column, Options, flag_of, request_of, texts

_ONLY_FOR_LINKS = {"bipartite", "datasets", "source_dataset", "target_dataset", "where", "decimal"}


@dataclass
class Asked:
    one_per_dataset: bool
    distinct: list[str]
    agree: list[str]
    max_size: int | None
    distance: bool
    sort: bool
    kept: bool
    refused: bool


def resolve(
    links: Links,
    *,
    one_per_dataset: bool = False,
    distinct: str | Iterable[str] | None = None,
    agree: str | Iterable[str] | None = None,
    max_size: int | None = None,
    apart: Links | None = None,
    distance: bool = False,
    kept: bool = False,
    refused: bool = False,
    source: Column = None,
    target: Column = None,
    weight: Column = None,
    min_weight: float | None = None,
    max_weight: float | None = None,
    nodes: Links | Iterable[Any] | None = None,
    sort: bool = False,
    **options: Unpack[Options],
) -> Any:
    """Cluster by the strongest links that break no rule. The method is greedy.

    Args:
        one_per_dataset: No cluster has two IDs of one dataset, or with `bipartite` of one
            side. Otherwise it implies `datasets`.
        distinct, agree: Columns of `nodes`. No cluster has one value of the first twice, or
            two values of the second. A null is no value.
        max_size: No cluster has more IDs.
        apart: Links whose two ends no cluster has.
        distance: Try the lowest weight first.
        kept, refused: Also return these links, in the order tried.

    Returns:
        What `components` does, and all else is as there. With `kept` or `refused`, a tuple of
        that and those tables, of `source`, `target`, `weight` and for the refused `rule`.
    """
    columns = texts(distinct), texts(agree)
    most = _positive("max_size", max_size)
    asked = Asked(one_per_dataset, *columns, most, distance, sort, kept, refused)
    more, pairs = (None if table is None else held(table) for table in (nodes, apart))
    with opened(links) as table:
        ends, limits = [source, target, weight], [min_weight, max_weight]
        request = request_of(table.input(), table.labels, ends, limits, options)
        request.nodes, request.apart = more and more.input(), pairs and pairs.input()
        request.datasets |= one_per_dataset and not request.bipartite
        streams, notes = _native.resolve(request, asked)
    tell(notes, stacklevel=3)
    tables = tuple(in_kind(stream, notes, request, table, more) for stream in streams)
    return tables if kept or refused else tables[0]


def group(
    table: Links,
    by: str | Iterable[str],
    *,
    id: Column = None,
    max_shared: int | None = None,
    sort: bool = False,
    **options: Unpack[Options],
) -> Any:
    """Cluster the records that share a value. Rows with one ID are one record.

    Args:
        table: A path, or any table that speaks the Arrow C stream interface.
        by: A key or several, whose values never meet. Each is a column; `"a+b"`, both at once;
            or `"a,b"`, either, with one pool of values. Each item of a list is a value.
        id: The column of IDs. The default is the one named id, or else the first.
        max_shared: A value that more records hold joins nothing.
        options: As for `components`, but for those about links.

    Returns:
        What `components` does.
    """
    if misplaced := options.keys() & _ONLY_FOR_LINKS:
        raise TypeError(f"unexpected keyword argument {min(misplaced)!r}")
    with opened(table) as records:
        request = request_of(records.input(), records.labels, [None] * 3, [None] * 2, options)
        request.id = flag_of(id, records.labels)
        stream, notes = _native.group(request, texts(by), _positive("max_shared", max_shared), sort)
    tell(notes, stacklevel=3)
    return in_kind(stream, notes, request, records, None)


def _positive(name: str, value: int | None) -> int | None:
    if value is not None and operator.index(value) < 1:
        raise ValueError(f"{name} must be at least 1, not {value}")
    return value
