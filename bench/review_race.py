#!/usr/bin/env python3
"""Time the jobs that check and use clusters, beside `mst`, `compare` and DuckDB, file to file."""

import argparse
import sys

from race import generate
from timing import apart, race, run, scratch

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
VOTE = """
select component, mode(email), mode(age), mode(spent), count(*)
from read_csv('people.csv', all_varchar = true) join 'old.csv' using (id) group by component
"""


def make_people() -> None:
    """A row for each ID of the clusters, in another order."""
    import polars as pl

    ids = pl.read_csv("old.csv").select("id").sample(fraction=1, shuffle=True, seed=1)
    row = pl.int_range(pl.len())
    more = {"email": pl.format("user{}@example.org", row), "age": row % 80, "spent": row % 9999 / 4}
    ids.with_columns(**more).write_csv("people.csv")


def duckdb(query: str) -> list[str]:
    script = (
        "import duckdb, sys; duckdb.sql('set enable_progress_bar = false'); duckdb.sql(sys.argv[1])"
    )
    return [sys.executable, "-c", script, f"copy ({query}) to 'out.csv'"]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("binary")
    parser.add_argument("--links", type=int, default=10_000_000)
    parser.add_argument("--runs", type=int, default=5)
    parser.add_argument("--daily", action="store_true", help="time only track and the vote")
    args = parser.parse_args()
    with scratch(args.binary) as ours:
        apart(generate, "links.csv", "text", args.links)
        run(ours("components links.csv --min-weight 0.50", "old.csv"))
        run(ours("components links.csv --min-weight 0.45", "new.csv"))
        run(ours("track old.csv", "entities.csv"))
        apart(make_people)
        jobs = {
            "track": ours("track new.csv --previous entities.csv"),
            "vote": ours("label people.csv old.csv --keep vote"),
        }
        if not args.daily:
            run(ours("stats links.csv"))
            with open("out.csv") as stats:
                largest = (stats.readline(), stats.readline())[1].split(",")
            jobs |= {
                "DuckDB's vote": duckdb(VOTE),
                "compare, of those": ours("compare entities.csv new.csv"),
                "mst": ours("mst links.csv --maximum"),
                "why": ours(f"why {largest[0]} {largest[5]} links.csv"),
                "stats": ours("stats links.csv"),
                "label": ours("label people.csv old.csv"),
                "DuckDB's label": duckdb(LABEL),
                "compare": ours("compare old.csv new.csv"),
                "DuckDB's compare": duckdb(COMPARE),
            }
        race(jobs, args.runs)


if __name__ == "__main__":
    main()
