#!/usr/bin/env python3
"""Time logstar.components on a table in memory, beside dictionary encoding and scipy.

Needs the logstar package, and those in requirements.txt.
"""

import argparse
import statistics
import tempfile
import time
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any

import logstar
import numpy as np
import polars as pl
import pyarrow as pa
import pyarrow.parquet
from race import KINDS, generate
from scipy.sparse import coo_array, csgraph


def rival(table: pa.Table) -> pa.Table:
    """Its components are numbers, which spares it finding the smallest IDs."""
    coded = pa.chunked_array(table[0].chunks + table[1].chunks).dictionary_encode()
    codes = np.concatenate([chunk.indices.to_numpy() for chunk in coded.chunks])
    names = coded.chunks[-1].dictionary
    ends = (codes[: len(table)], codes[len(table) :])
    graph = coo_array((np.ones(len(table), bool), ends), shape=(len(names), len(names)))
    _, labels = csgraph.connected_components(graph, directed=False)
    return pa.table({"id": names, "component": labels})


def seconds(job: Callable[[], Any]) -> float:
    start = time.perf_counter()
    job()
    return time.perf_counter() - start


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("kind", choices=KINDS)
    parser.add_argument("--links", type=int, default=10_000_000)
    parser.add_argument("--runs", type=int, default=3)
    args = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder:
        path = str(Path(folder) / "links.parquet")
        generate(path, args.kind, args.links)
        table = pyarrow.parquet.read_table(path, columns=["source", "target"])

    ours, theirs = logstar.components(table), rival(table)
    if len({(len(found), len(found["component"].unique())) for found in (ours, theirs)}) > 1:
        raise SystemExit("answers differ")
    tables = {"pyarrow": table, "polars": pl.DataFrame(table), "pandas": table.to_pandas()}
    jobs = {"rival": partial(rival, table)}
    jobs |= {name: partial(logstar.components, links) for name, links in tables.items()}
    # Each round has another order, since a job that follows the rival finds its memory cold.
    orders = [["rival", *[*tables, *tables][run % 3 :][:3]] for run in range(args.runs)]
    runs = [{name: seconds(jobs[name]) for name in order} for order in orders]
    medians = {name: statistics.median(run[name] for run in runs) for name in jobs}
    for name, median in medians.items():
        print(f"{name} {median:.2f} s, {medians['rival'] / median:.1f} times as fast")


if __name__ == "__main__":
    main()
