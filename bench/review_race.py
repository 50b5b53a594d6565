#!/usr/bin/env python3
"""Time `why` and `stats` beside `mst`, and `label` and `compare` beside DuckDB, file to file."""

import argparse
import multiprocessing
import os
import statistics
import subprocess
import sys
import tempfile
import time

from race import generate

# It is spared keeping the rows in order.
LABEL = """
select p.*, coalesce(c.component, p.id) as component, coalesce(c.size, 1) as size
from read_csv('people.csv', all_varchar = true) as p left join (
    select *, count(*) over (partition by component) as size from 'old.csv'
) as c using (id)
"""
COMPARE = """
with moves as (
    select a.component as old, b.component as new, count(*) as ids
    from 'old.csv' as a full join 'new.csv' as b using (id) group by all
)
select * from moves qualify old is distinct from new
    or count(*) over (partition by old) > 1 or count(*) over (partition by new) > 1
"""


def make_people() -> None:
    """A row for each ID of the clusters, in another order."""
    import polars as pl

    ids = pl.read_csv("old.csv").select("id").sample(fraction=1, shuffle=True, seed=1)
    row = pl.int_range(pl.len())
    more = {"email": pl.format("user{}@example.org", row), "age": row % 80, "spent": row % 9999 / 4}
    ids.with_columns(**more).write_csv("people.csv")


def run(line: list[str]) -> tuple[float, float, int]:
    """Its seconds, its peak in MiB, and the rows that it wrote."""
    start = time.perf_counter()
    _, status, usage = os.wait4(subprocess.Popen(line).pid, 0)
    seconds = time.perf_counter() - start
    if status:
        raise SystemExit(f"{line} failed")
    with open("out.csv", "rb") as out:
        rows = sum(1 for _ in out) - 1
    os.remove("out.csv")
    return seconds, usage.ru_maxrss / 1024, rows


def race(contestants: dict[str, list[str]], runs: int) -> None:
    rounds = [[run(line) for line in contestants.values()] for _ in range(runs)]
    for name, results in zip(contestants, zip(*rounds, strict=True), strict=True):
        seconds, peak, rows = map(statistics.median, zip(*results, strict=True))
        print(f"| {name} | {seconds:.2f} s | {peak:.0f} MiB | {rows:.0f} rows |")


def duckdb(query: str) -> list[str]:
    script = (
        "import duckdb, sys; duckdb.sql('set enable_progress_bar = false'); duckdb.sql(sys.argv[1])"
    )
    return [sys.executable, "-c", script, f"copy ({query}) to 'out.csv'"]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("binary", type=os.path.abspath)
    parser.add_argument("--links", type=int, default=10_000_000)
    parser.add_argument("--runs", type=int, default=5)
    args = parser.parse_args()

    def ours(words: str, out: str = "out.csv") -> list[str]:
        return [args.binary, *words.split(), "-q", "-o", out]

    with tempfile.TemporaryDirectory() as folder, multiprocessing.Pool(1) as apart:
        # A child's peak starts at its parent's, so the data is made in another process.
        apart.apply(os.chdir, [folder])
        os.chdir(folder)
        apart.apply(generate, ["links.csv", "text", args.links])
        subprocess.run(ours("components links.csv --min-weight 0.50", "old.csv"), check=True)
        subprocess.run(ours("components links.csv --min-weight 0.45", "new.csv"), check=True)
        apart.apply(make_people)
        subprocess.run(ours("stats links.csv"), check=True)
        with open("out.csv") as stats:
            largest = (stats.readline(), stats.readline())[1].split(",")
        jobs = {"mst": "mst --maximum", "why": f"why {largest[0]} {largest[5]}", "stats": "stats"}
        race({name: ours(f"{job} links.csv") for name, job in jobs.items()}, args.runs)
        race({"label": ours("label people.csv old.csv"), "DuckDB": duckdb(LABEL)}, args.runs)
        race({"compare": ours("compare old.csv new.csv"), "DuckDB": duckdb(COMPARE)}, args.runs)


if __name__ == "__main__":
    main()
