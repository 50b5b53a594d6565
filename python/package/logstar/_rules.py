"""Clusters from more than links: `resolve`, its `review`, and `group`."""

import contextlib
import os
from collections.abc import Iterable, Iterator, Mapping
from typing import Any, TypedDict, Unpack

from . import _native
from ._call import Call, closing, held_links, on_links, table_of, tell
from ._links import Links
from ._request import Column, Options, RecordOptions, flag_of, is_distance, number, positive, texts


class RuleOptions(TypedDict, total=False):
    """The linkage and the rules."""

    linkage: str | None
    prefer: str | None
    cut: float | None
    missing: float | None
    one_per_dataset: bool
    distinct: str | Iterable[str] | None
    agree: str | Iterable[str] | None
    max_size: int | None
    distance: bool | None
    similarity: bool


class CaseOptions(Options, RuleOptions, total=False):
    """Those of `resolve` and `review`."""

    apart: Links | None
    verdicts: Links | None


def rule_flags(given: dict[str, Any]) -> dict[str, Any]:
    """What the kernel is to have for the `RuleOptions`. It takes `similarity` out of them."""
    flags: dict[str, Any] = {
        "distance": is_distance(given.get("distance"), given.pop("similarity", False)),
        "max_size": positive("max_size", given.get("max_size")),
    }
    flags |= {name: texts(given.get(name)) for name in ("distinct", "agree")}
    flags |= {it: number(it, given[it]) for it in ("cut", "missing") if given.get(it) is not None}
    if given.get("one_per_dataset") and not given.get("bipartite"):
        flags["datasets"] = True
    return flags


@contextlib.contextmanager
def on_case(links: Links, options: Mapping[str, Any], **own: Any) -> Iterator[Call]:
    given = dict(options)
    pairs = {name: held_links(given.pop(name, None)) for name in ("apart", "verdicts")}
    own |= rule_flags(given)
    with on_links(links, given, CaseOptions, **own) as call:
        call.put_beside(**pairs)
        yield call


def resolve(
    links: Links,
    *,
    kept: bool = False,
    refused: bool = False,
    sort: bool = False,
    **options: Unpack[CaseOptions],
) -> Any:
    """Cluster by a linkage that need not chain, and under rules. The method is greedy.

    Args:
        kept, refused: Also return these links, in the order tried.
        options: Those of `components`, and these.

            `linkage`: `"single"`, in which any link joins, is the default. With
            `"representative"` each ID is linked to the one that names its cluster, and
            `prefer="max:COL"` or `"min:COL"` picks those by a column of `nodes`. `"average"`
            merges by the mean over all pairs of IDs, of which one with no link counts as
            `missing`. `"complete"` needs a link between every pair.

            `cut`: No clusters merge at a weaker score. Average linkage needs it.

            `one_per_dataset`: No cluster has two IDs of one dataset, or with `bipartite` of one
            side. Otherwise it implies `datasets`.

            `distinct`, `agree`: Columns of `nodes`. No cluster has one value of the first twice,
            or two values of the second. A null is no value.

            `max_size`: No cluster has more IDs.

            `apart`: Links whose two ends no cluster has.

            `verdicts`: Links with a column `verdict`, which says `same` or `different`.

            `distance`, `similarity`: The lowest weight is the strongest, or the highest. By
            default the weight's name or layout says which, or else it is the highest.

    Returns:
        What `components` does, and all else is as there. With `kept` or `refused`, a tuple of
        that and those tables, of `source`, `target`, `weight` and for the refused `rule`.
    """
    with on_case(links, options, sort=sort) as call:
        streams, notes = _native.resolve(call.request, kept, refused)
    tell(notes)
    tables = tuple(call.give(stream, notes) for stream in streams)
    return tables if kept or refused else tables[0]


def review(
    links: Links,
    *,
    top: int | None = None,
    output: str | os.PathLike[str] | None = None,
    **options: Unpack[CaseOptions],
) -> Any:
    """Show the doubtful clusters of `resolve` to someone who knows the records.

    Args:
        top: So many clusters, with the most pairs that have no link. The default is 20.
        output: Write to this file, and return nothing. `.html` makes a page that works offline,
            and `.xlsx` a workbook with a list of choices.
        options: Those of `resolve`. `nodes`, the table of records, is needed.

    Returns:
        The links that joined each cluster, weakest first: `component`, `size`, `source`, `target`,
        `weight`, an empty `verdict`, and as text `source.COL` and `target.COL` for each other
        column of `nodes`. With `"same"` or `"different"` filled in, that is a table of `verdicts`.
    """
    with on_case(links, options, top=positive("top", top)) as call:
        request = call.request
        given = [*request.links, request.nodes, *request.beside.values()]
        paths = [it for it in given if isinstance(it, str)]
        stream, notes = _native.review(
            request, None if output is None else os.fspath(output), paths
        )
    tell(notes)
    return None if stream is None else call.give(stream, notes, places=(0, 2, 3))


def group(
    table: Links,
    by: str | Iterable[str],
    *,
    id: Column = None,
    max_shared: int | None = None,
    datasets: bool = False,
    links: bool = False,
    sort: bool = False,
    **options: Unpack[RecordOptions],
) -> Any:
    """Cluster the records that share a value. Rows with one ID are one record.

    Args:
        table: A path, or any table that speaks the Arrow C stream interface.
        by: A key or several, whose values never meet. Each is a column; `"a+b"`, both at once;
            or `"a,b"`, either, with one pool of values. Each item of a list is a value.
            `"a:lower"` ignores letter case, and `"a:digits"` all but digits.
        id: The column of IDs. The default is the one named id, or the only one that could be.
        max_shared: A value that more records hold joins nothing.
        datasets: A record is its ID and its `source_dataset` or `dataset`, written `DATASET:ID`.
        links: Also return `source`, `target` and `by`, from the first holder of each value to
            each other.
        options: As for `components`, but for those about links.

    Returns:
        What `components` does, or with `links` a tuple of the two tables.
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
        streams, notes = _native.group(call.request, links)
    tell(notes)
    found = tuple(call.give(stream, notes) for stream in streams)
    return found if links else found[0]
