"""The jobs on links: `components`, `mst` and `sweep`."""

from collections.abc import Iterable
from typing import Any, Unpack

from . import _native
from ._call import at_once, clusters_of, on_links, tell
from ._request import Column, Options, flag_of, is_distance, numbers

# There are too many kinds to spell without importing their libraries.
Links = Any


def components(
    links: Links,
    *,
    sort: bool = False,
    thresholds: Iterable[float] | None = None,
    distance: bool | None = None,
    similarity: bool = False,
    **options: Unpack[Options],
) -> Any:
    """Say which IDs belong together.

    Args:
        links: A path; any table that speaks the Arrow C stream interface; pairs or triples; a
            NumPy array of two or three columns; a SciPy sparse matrix; a networkx graph; a
            two-level pandas index, or a series on one; or a list of any of those. A row with
            one end null or empty adds a lone ID.
        sort: Order rows by component and then ID, not by first appearance.
        thresholds: Give a column like `component_0.9` for each, in place of `component`.
        distance, similarity: For `thresholds`, as for `resolve`.
        options: Those of every job on links.

            `source`, `target`, `weight`: Columns, by label or by position from 1. Those not
            given are found as the command finds them.

            `min_weight`, `max_weight`: Drop links outside these inclusive limits. Their IDs stay.

            `nodes`: More IDs: a collection, or a table or file with a column of them.
            With `only_nodes`, any other ID is left out, with its links.

            The command's other flags: `bipartite`, `datasets`, `source_dataset`,
            `target_dataset`, `null`, `where`, `verbatim`, `strict`, `integer_ids` and
            `threads`, and for a file `delimiter`, `header`, `skip`, `no_comments`, `quotes`,
            `decimal`, `encoding`, `format` and `sheet`. `null` and `where` take one or a list.

    Returns:
        A row of `id` and `component` for each ID, where a component is named by its
        smallest ID. It is a pandas or polars frame if `links` is one, and otherwise
        pyarrow. IDs keep their type.

    Raises:
        ValueError: The links are damaged or ambiguous.
        OSError: A file cannot be read.
    """
    stops, direction = numbers("a threshold", thresholds), is_distance(distance, similarity)
    if stops == [] or (stops is None and direction is not None):
        raise ValueError("no thresholds are given")
    with on_links(links, options, sort=sort, distance=direction) as call:
        stream, notes = _native.components(call.request, stops)
    tell(notes)
    return call.give(stream, notes, places=range(1 + len(stops or [0])))


def mst(
    links: Links,
    *,
    maximum: bool = False,
    **options: Unpack[Options],
) -> Any:
    """Find the lightest links that keep everything connected, or with `maximum` the heaviest.

    Returns `source`, `target` and `weight` in the order chosen: by weight, with ties to
    the earlier row. All else is as for `components`.
    """
    with on_links(links, options, maximum=maximum) as call:
        stream, notes = _native.mst(call.request)
    tell(notes)
    return call.give(stream, notes)


def sweep(
    links: Links,
    thresholds: Iterable[float] | None = None,
    *,
    truth: Any = None,
    member: Column = None,
    cluster: Column = None,
    distance: bool | None = None,
    similarity: bool = False,
    **options: Unpack[Options],
) -> Any:
    """Count the clusters at many thresholds, in one pass.

    Returns `threshold`, `components`, `largest` and `singletons`. A link counts at or
    above a threshold, or if the weights are distances, at or below it. Without `thresholds`,
    up to about 30 are picked.

    `truth` is a table of IDs and their true clusters, as for `compare`. It adds `precision`,
    `recall` and `f1`, and the best threshold is then among those picked. `distance` and
    `similarity` are as for `resolve`, and all else as for `components`.
    """
    known = None if truth is None else at_once(clusters_of(truth, "truth"))
    own: dict[str, Any] = {
        "distance": is_distance(distance, similarity),
        "member": flag_of(member, known.labels if known else ()),
        "cluster": flag_of(cluster, known.labels if known else ()),
    }
    with on_links(links, options, **own) as call:
        call.put_beside(truth=known)
        stream, notes = _native.sweep(call.request, numbers("a threshold", thresholds))
    tell(notes)
    return call.give(stream, notes, places=())
