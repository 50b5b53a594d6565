"""`linkage`: single linkage, for scipy."""

import re
from typing import Any, Unpack

import numpy as np
from numpy.typing import NDArray

from . import _native
from ._call import on_links, tell
from ._doubts import warn
from ._links import Links
from ._request import Options, number

_SIMILARITY = re.compile(
    r'weight ("[^"]*(score|simil|prob|match|jaccard|ident)[^"]*")', re.IGNORECASE
)


def linkage(
    links: Links,
    *,
    distance: bool | None = None,
    unlinked: float | None = None,
    **options: Unpack[Options],
) -> tuple[NDArray[np.float64], list[Any]]:
    """Cluster by single linkage, as `scipy.cluster.hierarchy.linkage` would from all distances.

    Args:
        distance: Weights are distances, which is assumed, with a warning if they are named like
            scores. If it is False, a link's height is 1 less its weight, or if any weight is above
            1, the highest less its weight.
        unlinked: The height at which to join the clusters that no link does, since scipy wants one
            tree. Without it, they join at twice the greatest height, with a warning.
        options: As for `components`.

    Returns:
        The matrix, and the ID of each leaf: `dendrogram(matrix, labels=ids)`.
    """
    with on_links(links, options) as call:
        (stream, notes), cells = _native.linkage(call.request, distance is None or bool(distance))
    tell(notes)
    named = _SIMILARITY.search(" ".join(notes["descriptions"]))
    if named and distance is None:
        warn(f"{named[1]} was read as a distance; pass distance=False, or True to confirm")

    matrix = cells.reshape(-1, 4)
    heights = matrix[:, 2]
    if distance is not None and not distance:
        heights[:] = heights[np.isfinite(heights)].max(initial=1) - heights
    if (heights < 0).any():
        raise ValueError(
            "a dendrogram has no negative heights; if these are scores, they must be finite, and "
            "pass distance=False"
        )
    apart = np.isinf(heights)
    highest = heights[~apart].max(initial=0)
    height = (2 * highest or 1.0) if unlinked is None else number("unlinked", unlinked)
    if height < highest:
        raise ValueError(f"unlinked is below the greatest height, {highest}")
    if unlinked is None and apart.any():
        warn(
            f"{apart.sum() + 1} clusters have no link between them, and were joined at "
            f"{height}; choose that with unlinked="
        )
    heights[apart] = height
    return matrix, call.typed(stream, notes, places=[0])[0].column(0).to_pylist()
