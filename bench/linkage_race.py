#!/usr/bin/env python3
"""Time the linkages beside `resolve --max-size 8`, and on a full matrix beside scipy."""

import argparse
import sys

from race import generate
from timing import apart, race, scratch

LINKAGES = ["--max-size 8", "--linkage representative", "--linkage average --cut 0.2"]
LINKAGES += ["--linkage complete"]
SCIPY = """
import polars as pl
from scipy.cluster.hierarchy import fcluster, linkage
from scipy.spatial.distance import squareform
table = pl.read_csv("matrix.csv")
tree = linkage(squareform(table[:, 1:].to_numpy(), checks=False), "average")
table[:, :1].with_columns(cluster=fcluster(tree, 0.5, "distance")).write_csv("out.csv")
"""


def make_matrix(size: int) -> None:
    """The distances between random points of a cube in five dimensions."""
    import numpy as np
    import polars as pl
    from scipy.spatial.distance import pdist, squareform

    distances = squareform(pdist(np.random.default_rng(1).random((size, 5)))).round(6)
    names = [f"genome{it}" for it in range(size)]
    pl.DataFrame(distances, names).insert_column(0, pl.Series("id", names)).write_csv("matrix.csv")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("binary")
    parser.add_argument("--runs", type=int, default=3)
    args = parser.parse_args()
    with scratch(args.binary) as ours:
        for links in (1_000_000, 10_000_000):
            apart(generate, "links.csv", "text", links)
            race({f"{links} {it}": ours(f"resolve links.csv {it}") for it in LINKAGES}, args.runs)
        apart(make_matrix, 5000)
        average = ours("resolve matrix.csv --linkage average --cut 0.5")
        race({"matrix": average, "scipy": [sys.executable, "-c", SCIPY]}, args.runs)


if __name__ == "__main__":
    main()
