#!/usr/bin/env python3
"""Time `resolve` beside `components` and Splink, and `group` beside polars with scipy."""

import argparse
import os
import statistics
import subprocess
import tempfile
import time
from collections.abc import Callable
from functools import cache, partial
from pathlib import Path

import numpy as np
import polars as pl
import splink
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


def shared_by_polars(table: pl.DataFrame, key: str) -> np.ndarray:
    """Pairs of rows with one value. Sorting hashes is twice as fast as grouping the texts."""
    by_hash = table.select("index", hash=pl.col(key).hash()).sort("hash")
    is_repeat = pl.col("hash") == pl.col("hash").shift()
    pairs = by_hash.select("index", before=pl.col("index").shift(), keep=is_repeat).filter("keep")
    if not table[key].gather(pairs["index"]).equals(table[key].gather(pairs["before"])):
        raise RuntimeError("two values have one hash")
    return pairs.drop("keep").to_numpy()


def group_by_polars(path: Path) -> int:
    """It takes the IDs for unique, and names no set."""
    table = pl.read_csv(path, schema_overrides=dict.fromkeys(KEYS, pl.String)).with_row_index()
    pairs = np.concatenate([shared_by_polars(table, key) for key in KEYS])
    graph = sparse.coo_array((np.ones(len(pairs), bool), pairs.T), shape=(len(table),) * 2)
    count, labels = csgraph.connected_components(graph, directed=False)
    table.select("id", component=labels).write_csv(os.devnull)
    return int(count)


def resolve_by_splink(path: Path, out: Path) -> int:
    """Its records are given it in memory, and only the clustering is asked of it."""
    api = splink.DuckDBAPI()
    tables = [api.register(ids, dataset_display_name=name) for name, ids in records(path).items()]
    linker = splink.Linker(tables, splink.SettingsCreator(link_type="link_only"), log_level="ERROR")
    links = linker.table_management.register_table_predict(
        api.register(pl.read_csv(path).to_arrow())
    )
    found = linker.clustering.cluster_using_single_best_links(links, list(DATASETS), 0.0)
    rows = found.as_duckdbpyrelation().select(
        "source_dataset || ':' || unique_id as id, cluster_id"
    )
    rows.write_csv(str(out))
    return int(rows.aggregate("count(distinct cluster_id)").fetchall()[0][0])


@cache
def records(path: Path) -> dict[str, object]:
    links = pl.read_csv(path)
    ends = (links.select(name=f"source_dataset_{e}", unique_id=f"unique_id_{e}") for e in "lr")
    tables = pl.concat(ends).unique().partition_by("name", as_dict=True, include_key=False)
    return {name: table.to_arrow() for (name,), table in tables.items()}


def clusters(path: Path) -> pl.DataFrame:
    """Each ID, and the least of its cluster."""
    table = pl.read_csv(path, new_columns=["id", "cluster"])
    return table.select("id", least=pl.col("id").min().over("cluster")).sort("id")


def command(binary: str, job: str, path: Path, *flags: str, out: Path = Path(os.devnull)) -> int:
    """Returns the number of clusters, from the line of totals."""
    line = [binary, job, str(path), *flags, "-o", str(out)]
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
    parser.add_argument("--splink-rows", type=int, default=10_000_000, help="0 leaves it out")
    parser.add_argument("--runs", type=int, default=3)
    args = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder:
        path, ours = Path(folder, "table.csv"), partial(command, args.binary)
        make_links(path, args.rows)
        resolve = partial(ours, "resolve", path, "--one-per-dataset", "--min-weight=-inf")
        components = partial(ours, "components", path, "--datasets", "--min-weight=-inf")
        race({"resolve": resolve, "components": components}, args.runs)
        if args.splink_rows:
            make_links(path, args.splink_rows)
            records(path)
            own, other = Path(folder, "own.csv"), Path(folder, "other.csv")
            rival = partial(resolve_by_splink, path, other)
            race({"resolve": partial(resolve, out=own), "Splink": rival}, 1)
            if not clusters(own).equals(clusters(other)):
                raise SystemExit("the clusters differ")
        make_records(path, args.rows)
        group = partial(ours, "group", path, *(f"--by={key}" for key in KEYS))
        race({"group": group, "polars and scipy": partial(group_by_polars, path)}, args.runs)


if __name__ == "__main__":
    main()
