"""Spark's result against the single machine's."""

import math
import subprocess
import sys

import logstar
import logstar.spark
import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
import pytest
from logstar.spark import _tasks
from pyspark import TaskContext
from readings import CASES, assert_reads
from sessions import session


def graph(shape, n):
    rng = np.random.default_rng(1)
    order = rng.permutation(n)
    source, target = {
        "path": (order, order + 1),
        "star": (order, np.full(n, n // 2)),
        "random": rng.integers(-n // 2, n // 2, (2, n * 3 // 5)),
    }[shape]
    return pa.table({"source": source, "target": target})


def as_text(links):
    """Plain integers, and IDs that only look like them."""

    def spell(ids):
        prefixes = np.array(["", "0", "é", "+"])[ids.to_numpy() % 4]
        return pc.binary_join_element_wise(prefixes, ids.cast(pa.string()), "")

    return pa.table([spell(ids) for ids in links.columns], links.column_names)


def check(spark, links, nodes=None, limits=None, **options):
    """Returns the rounds."""
    rounds, limits = [], limits or {}
    frames = [table and spark.createDataFrame(table) for table in (links, nodes)]
    found = logstar.spark.components(
        frames[0], nodes=frames[1], seed=1, on_round=rounds.append, **limits, **options
    )
    assert spark.conf.get("spark.sql.shuffle.partitions") == "200"
    expected = logstar.components(links, nodes=nodes, **limits)
    assert found.toArrow().sort_by("id").to_pydict() == expected.sort_by("id").to_pydict()
    return rounds


class TestLocal:
    @pytest.fixture(scope="class")
    @staticmethod
    def spark():
        with session("local[2]") as spark:
            yield spark

    @pytest.mark.parametrize("shape", ["path", "star", "random"])
    def test_no_task_has_all_ids_and_rounds_are_few(self, spark, shape):
        n, links = 3000, graph(shape, 3000)
        rounds = check(
            spark, links if shape == "path" else as_text(links), task_rows=900, finish_rows=0
        )
        assert 2 <= len(rounds) <= 1.5 * math.log2(n)
        assert all(done.tasks > 1 and done.most_ids < 2 * 900 for done in rounds)

    @pytest.mark.parametrize(("finish_rows", "count"), [(None, 1), (1500, 2), (600, 3)])
    def test_one_task_finishes_after_any_number_of_rounds(self, spark, finish_rows, count):
        links = graph("path", 2000)
        rounds = check(spark, links, finish_rows=finish_rows)
        assert [done.tasks == 1 for done in rounds] == [False] * (len(rounds) - 1) + [True]
        assert len(rounds) >= count

    @pytest.mark.parametrize("case", CASES)
    def test_rows_in_tasks_of_their_own_are_read_as_on_one_machine(self, spark, case):
        def components(links, **options):
            found = logstar.spark.components(links, task_rows=1, finish_rows=100, **options)
            return found.toArrow()

        assert_reads(components, spark.createDataFrame, *case)

    def test_a_name_of_a_cluster_names_no_component_of_bytes(self, spark):
        members = pa.table({"id": [b"\xff2", b"\xff1", b"a"], "cluster": [7, 7, 8]})
        check(spark, members, task_rows=1, finish_rows=100)

    def test_the_result_tells_ids_apart_whatever_the_collation(self, spark):
        links = spark.createDataFrame([("A", "x"), ("a", "y")], ["source", "target"])
        blind = links.selectExpr(*(f"{end} collate UTF8_LCASE as {end}" for end in links.columns))
        found = logstar.spark.components(blind)
        counts = found.groupBy("component").count().collect()
        assert sorted(map(tuple, counts)) == [("A", 2), ("a", 2)]

    def test_weights_nulls_nodes_and_types(self, spark):
        ends = [pa.array(ids, pa.int32()) for ids in ([1, 2, None, 5], [2, 3, 4, 6])]
        links = pa.table([*ends, [0.9, 0.1, None, 0.7]], ["a.b", "c d", "score"])
        check(spark, links, pa.table({"id": [9, 1]}), {"min_weight": 0.5}, finish_rows=0)

        frame = spark.createDataFrame(links)
        none = logstar.spark.components(frame.limit(0))
        assert none.dtypes == [("id", "int"), ("component", "int")] and none.isEmpty()
        with pytest.raises(ValueError, match="no such column"):
            logstar.spark.components(frame, source="absent")
        with pytest.raises(ValueError, match='^column "day": IDs must be'):
            logstar.spark.components(spark.sql("select current_date() day, 1 other"), source="day")


def test_two_executors_and_a_task_that_fails_once_in_each_round(tmp_path, monkeypatch):
    marks = tmp_path / "failed"
    marks.mkdir()

    def failing(batches, seed):
        from logstar.spark._tasks import contract

        yield from contract(batches, seed)
        if TaskContext.get().partitionId() == 0 and not (marks / str(seed)).exists():
            (marks / str(seed)).touch()
            raise RuntimeError("planned failure")

    monkeypatch.setattr(_tasks, "contract", failing)
    with session("local-cluster[2,1,1024]") as spark:
        spark.sparkContext.setCheckpointDir(str(tmp_path / "checkpoints"))
        rounds = check(spark, as_text(graph("random", 400)), task_rows=200, finish_rows=0)
    assert len(list(marks.iterdir())) == len(rounds) > 1


OVER_CONNECT = """
import pathlib, sys
import logstar.spark
from pyspark.sql import SparkSession

builder = SparkSession.builder.remote("local[1]").config("spark.ui.enabled", "false")
builder = builder.config("spark.connect.grpc.binding.address", "127.0.0.1")
for folder in sys.argv[1:]:
    builder = builder.config("spark.checkpoint.dir", folder)
spark = builder.getOrCreate()
links = spark.createDataFrame([("b", "a"), ("c", "b")], ["source", "target"])
found = logstar.spark.components(links)
assert sorted(map(tuple, found.collect())) == [("a", "a"), ("b", "a"), ("c", "a")]
print(sum(len(list(pathlib.Path(folder).glob("*/rdd-*"))) for folder in sys.argv[1:]))
spark.stop()
"""


@pytest.mark.parametrize("has_directory", [False, True])
def test_over_connect_the_rounds_go_to_the_servers_directory(tmp_path, has_directory):
    """A process is either a client of Connect or a driver, so this is another."""
    command = [sys.executable, "-c", OVER_CONNECT, *[tmp_path / "checkpoints"] * has_directory]
    done = subprocess.run(command, capture_output=True, text=True, check=False, cwd=tmp_path)
    assert done.returncode == 0, done.stderr
    # One is only the question whether there is a directory.
    assert (int(done.stdout.split()[-1]) > 1) == has_directory
