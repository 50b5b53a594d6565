"""Checking clusters, and putting them to use: `stats`, `why`, `label`, `compare`, `track`."""

from typing import Any, Unpack

import pyarrow as pa

from . import _id_types, _native
from ._call import Call, at_once, closing, clusters_of, on_links, table_of, tell
from ._links import Links
from ._request import Column, Key, Options, RecordOptions, flag_of, id_bytes, is_distance
from ._tables import Frame, Path, Polars, Source


def stats(
    links: Links,
    *,
    distance: bool | None = None,
    similarity: bool = False,
    **options: Unpack[Options],
) -> Any:
    """Describe each cluster, largest first.

    Returns `component`, `size`, `links`, `density`, and the `weakest` link that it needs to hold
    together, with that link's `source` and `target`. The density is the share of its pairs of IDs
    that have a link. What does not apply is null. Of distances,
    the weakest is the longest. `distance` and `similarity` are as for `resolve`, and all else as
    for `components`.
    """
    with on_links(links, options, distance=is_distance(distance, similarity)) as call:
        stream, notes = _native.stats(call.request)
    tell(notes)
    return call.give(stream, notes, places=(0, 5, 6))


def why(
    links: Links,
    a: Key,
    b: Key,
    *,
    distance: bool | None = None,
    similarity: bool = False,
    **options: Unpack[Options],
) -> Any:
    """Show the strongest chain of links from the ID `a` to `b`.

    Returns `source`, `target` and any `weight`, each link turned to lead on. There are no rows if
    the two are in different clusters, and an unknown ID is a `ValueError`. `distance` and
    `similarity` are as for `resolve`, and all else as for `components`.
    """
    # An array of floats has IDs like 1.0.
    ends = [id_bytes(int(it) if isinstance(it, float) and it % 1 == 0 else it) for it in (a, b)]
    with on_links(links, options, distance=is_distance(distance, similarity)) as call:
        stream, notes = _native.why(call.request, ends)
    tell(notes)
    return call.give(stream, notes)


def label(
    table: Any,
    clusters: Any,
    *,
    id: Column = None,
    member: Column = None,
    cluster: Column = None,
    keep: str | None = None,
    datasets: bool = False,
    **options: Unpack[RecordOptions],
) -> Any:
    """Add each row's `component` and its `size` to a table.

    Args:
        table: A path, or any table that speaks the Arrow C stream interface.
        clusters: One of IDs and their clusters, or a dict or pandas series of those. An ID that
            has no cluster there, or -1, is its own component, of size 1.
        id: The table's column of IDs. The default is the one named id, or the only one that
            could be. A pandas index counts if it has a name, as after `rename_axis("id")`.
        member, cluster: The columns of `clusters`, where its names do not show them.
        keep: Leave one row of each cluster: `"first"`, `"min:COL"`, `"max:COL"`,
            `"representative"` for that of the ID which names it, or `"vote"` for each column's
            commonest value. Ties go to the earlier row. Ordered categories in a frame go by
            their own order.
        datasets: The clusters' IDs are `DATASET:ID`, and the table has a column `source_dataset`
            or `dataset`.
        options: As for `components`, but for those about links.

    Returns:
        A new table of the same kind, with the same types, and in pandas the same index.
    """
    known, rows = at_once(clusters_of(clusters, "clusters")), at_once(table_of(table, "table"))
    rows = rows.collected() if isinstance(rows, Polars) else rows
    given, rows = rows, _ranked(rows, keep)
    call = Call([rows], options, RecordOptions, ["table"])
    call.put_beside(clusters=known)
    call.request.options.update(
        id=flag_of(id, rows.labels),
        member=flag_of(member, known.labels),
        cluster=flag_of(cluster, known.labels),
        keep=keep,
        datasets=datasets,
    )
    stream, notes = _native.label(call.request, isinstance(rows, Frame))
    tell(notes)

    (_, names), ids = notes["ids"][0] or [0, 1], notes["ids"][1]
    kinds = known.kinds([names]) if notes["ids"][0] else []
    if kinds in ([], Path.TEXT) and isinstance(known, Path):
        kinds = rows.kinds(ids)
    result = pa.table(stream)
    place = 0 if isinstance(rows, Frame) and keep != "vote" else result.num_columns - 2
    if not datasets and not call.request.options.get("integer_ids"):
        typed = _id_types.restore(result.select([place]), [0], kinds, has_others=True)
        result = result.set_column(place, typed.field(0), typed.column(0))
    if not isinstance(given, Frame):
        return result
    ends = ids if kinds == rows.kinds(ids) and not datasets else []
    if keep == "vote":
        return _voted(given, result, ids[0], ends, kinds=rows.kinds(ids))
    added = rows.give(result.select([0, 1]), [0], ends)
    return given.extended(None if keep is None else result.column(2), added)


def compare(
    old: Any,
    new: Any,
    *,
    member: Column = None,
    cluster: Column = None,
    summary: bool = False,
    **options: Unpack[RecordOptions],
) -> Any:
    """Show what changed between two clusterings, or score `new` with `old` as the truth.

    Each is a path or a table of IDs and their clusters, or a dict or pandas series of those.
    `member` and `cluster` name those columns. An ID that only `old` has is alone in `new`.

    Returns:
        `old`, `new` and `ids`: how many IDs went from each cluster to each, with a null where they
        are absent. A cluster whose name and members are unchanged is left out. With `summary`, a
        dict of `added`, `removed`, `merged`, `split`, `renamed`, `precision`, `recall`, `f1`,
        `bcubed_f1` and `ari`.
    """
    tables = [at_once(clusters_of(old, "old")), clusters_of(new, "new")]
    with closing(tables):
        call = Call(tables, options, RecordOptions, ["old", "new"])
        call.request.options.update(member=flag_of(member, ()), cluster=flag_of(cluster, ()))
        if summary:
            (counts, scores), notes = _native.summarize_changes(call.request)
            tell(notes)
            return dict([*counts, *scores])
        stream, notes = _native.compare(call.request)
    tell(notes)
    notes["ids"] = [ends[1:] for ends in notes["ids"]]
    return call.give(stream, notes)


def _voted(
    table: Frame, result: pa.Table, id: int, ends: list[int], kinds: list[pa.DataType]
) -> Any:
    """`result` has the IDs at `id`, and in each other column of the table the row that won."""
    *rows, component, size = result.columns
    ids = _id_types.restore(result.select([id]), [0], kinds, has_others=True)
    added = pa.table([component, size], result.column_names[-2:])
    own = table.give(ids, [0], [id] if ids.schema.types == kinds else [])
    return table.picked(rows, id, own).extended(None, table.give(added, [0], ends))


def track(
    clusters: Any,
    previous: Any = None,
    *,
    max_churn: float | None = None,
    changes: bool = False,
    summary: bool = False,
    member: Column = None,
    cluster: Column = None,
    **options: Unpack[RecordOptions],
) -> Any:
    """Give clusters names that last from one day to the next.

    A cluster keeps the entity of `previous` with which it shares most IDs, unless another cluster
    shares more. Any other gets a new UUID, which is the same on a retry.

    Args:
        clusters, previous: Each is a table of IDs and their clusters, as for `compare`.
        max_churn: It is a `ValueError` if more than this share of the previous IDs would be
            removed or change entity. The default is 0.5.
        changes: Also return `id`, `old`, `new` and `event`, for each ID whose entity changed.
        summary: Return a dict of the IDs `added`, `merged`, `split`, `removed` and `kept`, in
            place of the entities.

    Returns:
        `id` and `entity`, in the order of `clusters`. With `changes`, a tuple of the two tables.
    """
    old = None if previous is None else at_once(clusters_of(previous, "previous"))
    tables = [clusters_of(clusters, "clusters")]
    with closing(tables):
        call = Call(tables, options, RecordOptions, ["clusters"])
        call.put_beside(previous=old)
        call.request.options.update(
            max_churn=max_churn, member=flag_of(member, ()), cluster=flag_of(cluster, ())
        )
        (entities, events, counts), notes = _native.track(call.request)
    tell(notes)
    # A removed ID is from the other table, as one of the nodes would be.
    call.nodes, notes["ids"] = old, [ends[:1] for ends in notes["ids"]]
    found = dict(counts) if summary else call.give(entities, notes, places=(0,))
    return (found, call.give(events, notes, places=(0,))) if changes else found


def _ranked(rows: Source, keep: str | None) -> Source:
    asked, names = (keep or "").partition(":")[2], [str(label) for label in rows.labels]
    found = [place for place, name in enumerate(names) if name == asked]
    found += [int(asked) - 1] if asked.isdecimal() and 0 < int(asked) <= len(names) else []
    found += [place for place, name in enumerate(names) if name.lower() == asked.lower()]
    return rows.ranked(found[0]) if isinstance(rows, Frame) and asked and found else rows
