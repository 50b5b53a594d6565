#!/usr/bin/env python3
"""Time `resolve` beside `components`, and `group` beside polars with scipy, from file to file."""

import argparse
import os
import statistics
import subprocess
import tempfile
import time
from collections.abc import Callable
from functools import partial
from pathlib import Path

import numpy as np
import polars as pl
from scipy import sparse
from scipy.sparse import csgraph

DATASETS = np.array(["crm", "shop", "web", "mail"])
KEYS = {"email": ("user", "@example.org"), "phone": ("+1", ""), "device": ("dev-", "")}


def make_links(path: Path, count: int) -> None:
    """Each person has a record in each dataset, and a tenth of the links are false."""
    rng, people = np.random.default_rng(1), count // 8
    left = rng.integers(0, people, count)
    right = np.where(rng.random(count) < 0.9, left, rng.integers(0, people, count))
    first = rng.integers(0, 4, count)
    second = (first + rng.integers(1, 4, count)) % 4
    ids, chance = rng.permutation(4 * people).reshape(4, people), rng.random(count)
    columns = {
        "match_probability": np.where(left == right, 0.5 + chance / 2, chance * 0.8).round(6),
        "source_dataset_l": DATASETS[first],
        "source_dataset_r": DATASETS[second],
        "unique_id_l": ids[first, left],
        "unique_id_r": ids[second, right],
    }
    pl.DataFrame(columns).write_csv(path)


def make_records(path: Path, count: int) -> None:
    """Each value is the person's own three times in five, and otherwise is the row's alone."""
    rng, rows = np.random.default_rng(1), np.arange(count)
    person, columns = rng.integers(0, count * 7 // 10, count), {"id": pl.Series(rows)}
    for name, (before, after) in KEYS.items():
        number = np.where(rng.random(count) < 0.6, person, count + rows) * 2654435761 % 10**10
        columns[name] = before + pl.Series(number).cast(pl.String) + after
    pl.DataFrame(columns).write_csv(path)


def group_by_polars(path: Path) -> int:
    """Links each row to the first with its value. It takes the IDs for unique, and names no set."""
    table = pl.read_csv(path, schema_overrides=dict.fromkeys(KEYS, pl.String)).with_row_index()
    firsts = table.select(pl.col("index").first().over(key).alias(key) for key in KEYS).to_numpy()
    rows, keys = np.nonzero(firsts != np.arange(len(table))[:, None])
    edges = np.ones(len(rows), bool), (rows, firsts[rows, keys])
    count, labels = csgraph.connected_components(
        sparse.coo_array(edges, shape=(len(table),) * 2), directed=False
    )
    table.select("id", component=labels).write_csv(os.devnull)
    return int(count)


def command(binary: str, job: str, path: Path, *flags: str) -> int:
    """Returns the number of clusters, from the line of totals."""
    line = [binary, job, str(path), *flags, "-o", os.devnull]
    totals = subprocess.run(line, capture_output=True, text=True, check=True).stderr
    return int(totals.rpartition(", ")[2].split()[0])


def race(contestants: dict[str, Callable[[], int]], runs: int) -> None:
    times: dict[str, list[float]] = {name: [] for name in contestants}
    counts = {}
    for _ in range(runs):
        for name, run in contestants.items():
            start = time.perf_counter()
            counts[name] = run()
            times[name].append(time.perf_counter() - start)
    for name, seconds in times.items():
        print(f"| {name} | {statistics.median(seconds):.2f} s | {counts[name]} clusters |")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("binary")
    parser.add_argument("--rows", type=int, default=10_000_000)
    parser.add_argument("--runs", type=int, default=3)
    args = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder:
        path, ours = Path(folder, "table.csv"), partial(command, args.binary)
        make_links(path, args.rows)
        resolve = partial(ours, "resolve", path, "--one-per-dataset")
        components = partial(ours, "components", path, "--datasets")
        race({"resolve": resolve, "components": components}, args.runs)
        make_records(path, args.rows)
        group = partial(ours, "group", path, *(f"--by={key}" for key in KEYS))
        race({"group": group, "polars and scipy": partial(group_by_polars, path)}, args.runs)


if __name__ == "__main__":
    main()
