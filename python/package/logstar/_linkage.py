"""`linkage`: single linkage, for scipy."""

from typing import Any, Unpack

import numpy as np
from numpy.typing import NDArray

from . import _native
from ._call import on_links, tell
from ._links import Links
from ._request import Options, is_distance, number


def linkage(
    links: Links,
    *,
    distance: bool | None = None,
    similarity: bool = False,
    unlinked: float | None = None,
    **options: Unpack[Options],
) -> tuple[NDArray[np.float64], list[Any]]:
    """Cluster by single linkage, as `scipy.cluster.hierarchy.linkage` would from all distances.

    Args:
        distance, similarity: Which the weights are. By default their name or layout says, or else
            they are distances. The height of a similarity is 1 less it, or if any is above 1, the
            highest less it.
        unlinked: The height at which to join the clusters that no link does, since scipy wants one
            tree. The default is twice the greatest of the heights, 1 and `max_weight`, or for
            similarities, twice the height of 0. A cut above it joins everything.
        options: As for `components`.

    Returns:
        The matrix, and the ID of each leaf: `dendrogram(matrix, labels=ids)`.
    """
    with on_links(links, options, distance=is_distance(distance, similarity)) as call:
        (stream, notes), cells, are_distances = _native.linkage(call.request)

    matrix = cells.reshape(-1, 4)
    heights = matrix[:, 2]
    scale = heights[np.isfinite(heights)].max(initial=1)
    if not are_distances:
        heights[:] = scale - heights
    elif np.isfinite(limit := call.request.options.get("max_weight") or 0):
        scale = max(scale, limit)
    if (heights < 0).any():
        raise ValueError(
            "a dendrogram has no negative heights; if these are scores, they must be finite, and "
            "pass similarity=True"
        )
    apart = np.isinf(heights)
    highest = heights[~apart].max(initial=0)
    height = 2 * max(highest, scale) if unlinked is None else number("unlinked", unlinked)
    if height < highest:
        raise ValueError(f"unlinked is below the greatest height, {highest}")
    if apart.any():
        notes["descriptions"].append(f"{apart.sum() + 1} unlinked clusters joined at {height}")
    tell(notes)
    heights[apart] = height
    return matrix, call.typed(stream, notes, places=[0])[0].column(0).to_pylist()
