"""Near-duplicate texts: `similar`."""

from typing import Any, Unpack

import numpy as np
import pyarrow as pa

from . import _id_types, _native
from ._call import Call, at_once, closing, table_of, tell
from ._request import Column, RecordOptions, flag_of, number
from ._tables import Frame, Polars, Source


def similar(
    table: Any,
    text: str | int,
    *,
    id: Column = None,
    threshold: float = 0.8,
    shingle: str = "words:5",
    linkage: str | None = None,
    prefer: str | None = None,
    against: Any = None,
    links: bool = False,
    unique: bool = False,
    sort: bool = False,
    **options: Unpack[RecordOptions],
) -> Any:
    """Cluster the texts that are near-duplicates, with no pair missed or invented.

    Args:
        table: A path, or any table that speaks the Arrow C stream interface.
        text: The column of texts. `"a+b"` joins two.
        id: The column of IDs. The default is the one named id, or else the rows' numbers from 1.
        threshold: The least Jaccard similarity of two texts' sets of shingles.
        shingle: Every N words in a row, `"words:N"`, or for short texts characters, `"chars:N"`.
        linkage: By default `"representative"`: each text is similar to the one that names its
            cluster, and no two of those are similar. With `"single"` a chain makes a cluster.
        prefer: `"max:COL"` or `"min:COL"` picks the representatives. After that, longer texts win.
        against: Compare each text only with those of this table, and return the pairs.
        links: Also return every similar pair, as `source`, `target` and `weight`.
        unique: Also return the rows that name their clusters, or with `against` are in no pair.
        options: As for `components`, but for those about links.

    Returns:
        `id` and `component` for each row. With `links` or `unique`, a tuple of that and those.
    """
    other = None if against is None else at_once(table_of(against, "against"))
    rows = table_of(table, "table")
    rows = rows.collected() if unique and isinstance(rows, Polars) else rows
    with closing([rows]):
        call = Call([rows], options, RecordOptions, ["table"])
        call.put_beside(against=other)
        # A position in one table may be another column in the other.
        labels = () if other else rows.labels
        call.request.options.update(
            text=flag_of(text, labels),
            id=flag_of(id, labels),
            threshold=number("threshold", threshold),
            shingle=shingle,
            linkage=linkage,
            prefer=prefer,
            sort=sort,
        )
        has_rows = isinstance(rows, Frame)
        streams, are_unique, notes = _native.similar(call.request, links, unique and not has_rows)
    tell(notes)

    ids, other_ids = notes["ids"][0], notes["ids"][-1]
    sides = [_kinds(rows, ids), _kinds(other or rows, other_ids)]
    places = [] if not ids else [0] if other else [0, 1]
    found = []
    for stream in filter(None, streams[:2]):
        result = pa.table(stream)
        for place, kinds in enumerate([] if options.get("integer_ids") else sides):
            result = _id_types.restore(result, [place], kinds, has_others=True)
        found.append(rows.give(result, places, ids))
    if unique and isinstance(rows, Frame):
        found.append(rows.extended(pa.chunked_array([np.flatnonzero(are_unique)]), None))
    elif unique:
        found.append(pa.table(streams[2]))
    return tuple(found) if found[1:] else found[0]


def _kinds(table: Source, ids: list[int]) -> list[pa.DataType]:
    return table.kinds(ids) if ids else [pa.int64()]
