"""Clusters from more than links: `resolve` and `group`."""

from collections.abc import Iterable
from typing import Any, Unpack

from . import _native
from ._call import Call, closing, held_links, on_links, table_of, tell
from ._links import Links
from ._request import Column, Options, RecordOptions, flag_of, is_distance, positive, texts


def resolve(
    links: Links,
    *,
    one_per_dataset: bool = False,
    distinct: str | Iterable[str] | None = None,
    agree: str | Iterable[str] | None = None,
    max_size: int | None = None,
    apart: Links | None = None,
    distance: bool | None = None,
    similarity: bool = False,
    kept: bool = False,
    refused: bool = False,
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
        distance, similarity: Try the lowest weight first, or the highest. By default the weight's
            name or layout says which, or else it is the highest. `distance=False` is the latter.
        kept, refused: Also return these links, in the order tried.

    Returns:
        What `components` does, and all else is as there. With `kept` or `refused`, a tuple of
        that and those tables, of `source`, `target`, `weight` and for the refused `rule`.
    """
    own: dict[str, Any] = {
        "one_per_dataset": one_per_dataset,
        "distinct": texts(distinct),
        "agree": texts(agree),
        "max_size": positive("max_size", max_size),
        "distance": is_distance(distance, similarity),
        "sort": sort,
    }
    if one_per_dataset and not options.get("bipartite"):
        own["datasets"] = True
    pairs = None if apart is None else held_links(apart)
    with on_links(links, options, **own) as call:
        call.request.beside = pairs and pairs.input()
        streams, notes = _native.resolve(call.request, kept, refused)
    tell(notes)
    tables = tuple(call.give(stream, notes) for stream in streams)
    return tables if kept or refused else tables[0]


def group(
    table: Links,
    by: str | Iterable[str],
    *,
    id: Column = None,
    max_shared: int | None = None,
    datasets: bool = False,
    sort: bool = False,
    **options: Unpack[RecordOptions],
) -> Any:
    """Cluster the records that share a value. Rows with one ID are one record.

    Args:
        table: A path, or any table that speaks the Arrow C stream interface.
        by: A key or several, whose values never meet. Each is a column; `"a+b"`, both at once;
            or `"a,b"`, either, with one pool of values. Each item of a list is a value.
        id: The column of IDs. The default is the one named id, or the only one that could be.
        max_shared: A value that more records hold joins nothing.
        datasets: A record is its ID and its `source_dataset` or `dataset`, written `DATASET:ID`.
        options: As for `components`, but for those about links.

    Returns:
        What `components` does.
    """
    most, tables = positive("max_shared", max_shared), [table_of(table, "table")]
    with closing(tables):
        call = Call(tables, options, RecordOptions, ["table"])
        call.request.options.update(
            id=flag_of(id, tables[0].labels),
            datasets=datasets,
            by=texts(by),
            max_shared=most,
            sort=sort,
        )
        stream, notes = _native.group(call.request)
    tell(notes)
    return call.give(stream, notes)
