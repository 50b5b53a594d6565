#!/usr/bin/env python3
"""Count the rounds, shuffled rows and task sizes of logstar.spark, on a local Spark.

Needs logstar[spark], and the packages in requirements.txt.
"""

import argparse
import json
import os
import sys
import tempfile
import time
from functools import partial
from pathlib import Path

import logstar.spark
import polars as pl
from pyspark.sql import SparkSession
from race import KINDS, generate
from rules_race import KEYS, make_records

JOBS: dict[str, dict[str, object]] = {
    "components": {},
    "resolve": {"min_weight": 0.8, "max_size": 4},
    "group": {"by": KEYS},
}


def shuffles(log: Path) -> tuple[int, int]:
    """From Spark's event log: all rows written to shuffles, and the most that a task read."""
    written, most = 0, 0
    for line in log.read_text().splitlines():
        if metrics := json.loads(line).get("Task Metrics"):
            written += metrics["Shuffle Write Metrics"]["Shuffle Records Written"]
            most = max(most, metrics["Shuffle Read Metrics"]["Total Records Read"])
    return written, most


def measure(job: str, kind: str, links: int, task_rows: int, folder: Path) -> None:
    path, logs = str(folder / "links.parquet"), folder / "logs"
    if job == "group":
        make_records(folder / "records.csv", links)
        pl.read_csv(folder / "records.csv", infer_schema=False).write_parquet(path)
    else:
        generate(path, kind, links)
    logs.mkdir()
    settings: dict[str, bool | float | int | str | None] = {
        "spark.driver.host": "127.0.0.1",
        "spark.driver.memory": "6g",
        "spark.ui.enabled": "false",
        "spark.ui.showConsoleProgress": "false",
        # Or else Spark would join tasks that are as small as these.
        "spark.sql.adaptive.coalescePartitions.enabled": "false",
        "spark.eventLog.enabled": "true",
        "spark.eventLog.dir": str(logs),
        "spark.eventLog.compress": "false",
        "spark.eventLog.rolling.enabled": "false",
    }
    rounds: list[logstar.spark.Round] = []
    with SparkSession.builder.master("local[2]").config(map=settings).getOrCreate() as spark:
        start, frame = time.perf_counter(), spark.read.parquet(path)
        run = partial(getattr(logstar.spark, job), **JOBS[job])
        found = run(frame, task_rows=task_rows, seed=1, on_round=rounds.append)
        ids, seconds = found.count(), time.perf_counter() - start
    written, most = shuffles(next(path for path in logs.iterdir() if path.name[0] != "."))
    print(
        f"{kind}: {links} links, {ids} IDs, {len(rounds)} rounds, {seconds:.0f} s\n"
        f"rows of each round: {[done.rows for done in rounds]}\n"
        f"rows in all shuffles: {written}, or {written / links:.1f} a link\n"
        f"largest task: {max(done.most_ids for done in rounds)} IDs held, {most} rows read"
    )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("job", choices=JOBS)
    parser.add_argument("--kind", choices=KINDS, default="text", help="of links")
    parser.add_argument("--rows", type=int, default=1_000_000)
    parser.add_argument("--task-rows", type=int, default=100_000)
    args = parser.parse_args()
    os.environ.update(SPARK_LOCAL_IP="127.0.0.1", PYSPARK_PYTHON=sys.executable)
    with tempfile.TemporaryDirectory() as folder:
        measure(args.job, args.kind, args.rows, args.task_rows, Path(folder))


if __name__ == "__main__":
    main()
