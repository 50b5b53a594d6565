"""Partitions, managed tables and BGZF, as their own writers lay them out."""

import json
from pathlib import Path

import deltalake
import duckdb
import pyarrow as pa
import pyarrow.dataset
import pytest
from oracle import advised, components, refused, right, sh
from pyiceberg.catalog.sql import SqlCatalog
from pyspark.sql import SparkSession

LINKS = pa.table(
    {
        "source": ["a/1", "b 2", "c=3%", None, "é"],
        "target": ["b 2", "c=3%", "d", "e", "f"],
        "n": [5, 6, 7, 8, 9],
        "score": [0.9, 1e-5, 0.9, 0.5, 0.5],
        "day": [1, 1, 2, 2, 2],
    }
)
IDS = ["a/1", "b 2", "c=3%", "d", "e", "é", "f"]
ALL = components([("a/1", "b 2"), ("b 2", "c=3%"), ("c=3%", "d"), ("é", "f")], IDS)
STRONG = components([("a/1", "b 2"), ("c=3%", "d")], IDS)


def by_arrow(column):
    pyarrow.dataset.write_dataset(
        LINKS, "t", format="parquet", partitioning=[column], partitioning_flavor="hive"
    )


def by_duckdb(column):
    duckdb.from_arrow(LINKS).write_parquet("t", partition_by=[column])


def by_spark(column):
    builder = SparkSession.builder.master("local[1]").config("spark.ui.enabled", "false")
    with builder.config("spark.driver.host", "127.0.0.1").getOrCreate() as spark:
        links = spark.createDataFrame(LINKS).replace("é", "f")
        links.write.partitionBy(column).parquet(str(Path("t").absolute()))


@pytest.mark.parametrize("write", [by_arrow, by_duckdb])
def test_partitioned_by_an_end(write):
    write("source")
    right("t", ALL)


@pytest.mark.parametrize("write", [by_arrow, by_duckdb, by_spark])
def test_partitioned_by_the_score(write):
    write("score")
    expected = [ids for ids in STRONG if write is not by_spark or ids != ["é"]]
    advised("t --min-weight 0.6", "--weight score", expected)


def test_delta():
    deltalake.write_deltalake("lake/t", LINKS[:2], partition_by=["day"])
    deltalake.write_deltalake("lake/t", LINKS[2:], partition_by=["day"], mode="append")
    right("lake/t", ALL)
    deltalake.DeltaTable("lake/t").delete("n = 6")
    for folder in ["lake", "lake/t", "lake/t/day=1"]:
        refused(folder, "Delta")
    right("lake/t/day=2", components([("c=3%", "d"), ("é", "f")], ["e"]))
    deltalake.DeltaTable("lake/t").vacuum(0, dry_run=False, enforce_retention_duration=False)
    right("lake/t", components([("a/1", "b 2"), ("c=3%", "d"), ("é", "f")], IDS))


def test_delta_with_partition_values_that_only_its_log_has():
    deltalake.write_deltalake("t", LINKS[:3], partition_by=["source"])
    log = Path("t/_delta_log/00000000000000000000.json")
    actions = [json.loads(line) for line in log.read_text().splitlines()]
    right("t", components([("a/1", "b 2"), ("b 2", "c=3%"), ("c=3%", "d")]))
    next(it["add"] for it in actions if "add" in it)["partitionValues"]["source"] = "other"
    log.write_text("".join(json.dumps(action) + "\n" for action in actions))
    refused("t", "Delta")


@pytest.mark.parametrize("lacking", [0, 1])
def test_json_from_spark_with_a_column_of_nulls_in_one_part(lacking):
    parts = [[("a", "b", 0.9), ("b", "c", 0.1)]]
    parts.insert(lacking, [("x", None, None), ("y", None, None)])
    builder = SparkSession.builder.master("local[1]").config("spark.ui.enabled", "false")
    with builder.config("spark.driver.host", "127.0.0.1").getOrCreate() as spark:
        first, second = (
            spark.createDataFrame(rows, "source string, target string, score double").coalesce(1)
            for rows in parts
        )
        first.union(second).write.json(str(Path("t").absolute()))
    right("t --min-weight 0.5", components([("a", "b")], "cxy"))
    Path("t/part-9.json").write_text('{"source":"c","dest":"x","score":0.9}\n')
    refused("t", '"dest"')


def test_iceberg(tmp_path):
    catalog = SqlCatalog("c", uri="sqlite:///catalog.db", warehouse=f"file://{tmp_path}/lake")
    catalog.create_namespace("n")
    table = catalog.create_table("n.t", LINKS.schema)
    table.append(LINKS)
    table.delete("n = 6")
    root = table.location().removeprefix("file://")
    for folder in ["lake", root, f"{root}/data"]:
        refused(folder, "Iceberg")


def test_bgzip():
    Path("a.csv").write_text("source,target\n" + "alice,bob\n" * 20_000 + "bob,carol\n")
    sh("bgzip a.csv")
    right("a.csv.gz", [["alice", "bob", "carol"]])
    whole = Path("a.csv.gz").read_bytes()
    Path("cut.gz").write_bytes(whole[: int.from_bytes(whole[16:18], "little") + 1])
    refused("cut.gz", "end marker")
