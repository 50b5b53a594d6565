"""Spark's `group` and `resolve` against the single machine's."""

import datetime
import json

import logstar
import logstar.spark
import numpy as np
import pyarrow as pa
import pytest
from sessions import session

N = 600


def links(seed=1):
    """Components of up to 30 IDs, with many ties."""
    rng = np.random.default_rng(seed)
    source = rng.integers(0, N, 2 * N)
    target = source // 30 * 30 + rng.integers(0, 30, 2 * N)
    ends = ([f"r{it}" if it % 3 else str(it) for it in end] for end in (source, target))
    return pa.table([*ends, rng.integers(1, 10, 2 * N) / 10], ["source", "target", "score"])


def records(seed=2):
    rng, first = np.random.default_rng(seed), datetime.date(1990, 1, 1)
    some = rng.permutation(N + 20)[: N - 50]

    def cells(prefix, count):
        return [f"{prefix}{it}" if it % 7 else None for it in rng.integers(0, count, len(some))]

    return pa.table(
        {
            "id": [f"r{it}" if it % 3 else str(it) for it in some],
            "site": cells("s", 9),
            "email": cells("Mail", 3 * N),
            "backup": cells("mail", 3 * N),
            "length": rng.integers(-20, 20, len(some)) / 2,
            "born": [first + datetime.timedelta(int(it)) for it in rng.integers(0, 90, len(some))],
            "tags": [list(it) for it in rng.integers(1, 20 * N, (len(some), 2))],
        }
    )


def sourced():
    rng, table = np.random.default_rng(3), links().rename_columns(["urn_l", "urn_r", "score"])
    for end in "lr":
        table = table.append_column(f"source_dataset_{end}", [rng.choice(["a", "b:"], 2 * N)])
    return table


def rows(table):
    table = table.toArrow() if hasattr(table, "toArrow") else table
    return sorted(zip(*table.to_pydict().values(), strict=True))


def run(spark, job, table, task_rows=300, **options):
    framed = {
        name: spark.createDataFrame(it) if isinstance(it, pa.Table) else it
        for name, it in options.items()
    }
    found = getattr(logstar.spark, job)(spark.createDataFrame(table), task_rows=task_rows, **framed)
    assert spark.conf.get("spark.sql.shuffle.partitions") == "200"
    return found


def check(spark, job, table, task_rows=300, **options):
    found = run(spark, job, table, task_rows, finish_rows=5000, **options)
    expected = getattr(logstar, job)(table, **options)
    assert rows(found) == rows(expected)
    assert 1 < len(set(expected["component"].to_pylist())) < len(expected)


VERDICTS = pa.table(
    {
        "source": ["r1", "r31", "r61", "r100", "nobody", "r2"],
        "target": ["r32", "r62", "r64", "nobody", "r200", "r4"],
        "verdict": ["same", "same", "different", "same", "same", None],
    }
)
TWO = {"source": ["a", "b"], "target": ["b", "c"], "match_probability": [0.9, 0.5]}


class TestLocal:
    @pytest.fixture(scope="class")
    @staticmethod
    def spark():
        with session("local[2]") as spark:
            yield spark

    @pytest.mark.parametrize(
        "options",
        [
            {"max_size": 4, "min_weight": 0.3, "verdicts": VERDICTS, "apart": links(5)[:300]},
            {"linkage": "average", "cut": 0.2, "distinct": "site", "nodes": records()},
            {"linkage": "complete", "cut": 0.6, "distance": True},
            {"linkage": "representative", "cut": 0.5, "prefer": "max:length", "nodes": records()},
            {"linkage": "representative", "prefer": "min:born", "nodes": records()},
            {"agree": "site", "nodes": records(), "only_nodes": True, "verdicts": VERDICTS[2:]},
            {"one_per_dataset": True, "bipartite": True, "verdicts": VERDICTS[:1]},
        ],
    )
    def test_resolve(self, spark, options):
        check(spark, "resolve", links(), **options)

    def test_datasets_and_the_kept_and_refused_links(self, spark):
        table = sourced().set_column(2, "score", [np.random.default_rng(1).random(2 * N)])
        options = {"one_per_dataset": True, "kept": True, "refused": True}
        found = run(spark, "resolve", table, **options)
        for own, expected in zip(found, logstar.resolve(table, **options), strict=True):
            assert own.columns == expected.column_names and rows(own) == rows(expected) != []

    def test_the_nodes_are_read_by_all_the_links(self, spark):
        ids = [str(it) for it in range(2002)]
        table = pa.table({"source": [*ids[::2], "ann@x"], "target": [*ids[1::2], "bob@x"]})
        people = pa.table({"email": ["ann@x", "cy@x"], "customer_id": ["C1", "C2"]})
        check(spark, "resolve", table, max_size=5, nodes=people)
        check(spark, "components", table, nodes=pa.table({"id": ["1.0", "2"]}))

    @pytest.mark.parametrize("last", [["1", "2", "light", "heavy"], ["A8", "A9", "A10", "A11"]])
    def test_runs_that_rank_a_column_in_two_ways(self, spark, last):
        cells = [None] * 1000 + last
        nodes = pa.table({"id": [*map(str, range(1000)), *"abcd"], "mass": cells})
        nodes = spark.createDataFrame(nodes).coalesce(1)
        options = {"linkage": "representative", "prefer": "max:mass", "nodes": nodes}
        with pytest.raises(ValueError, match="of several kinds"):
            run(spark, "resolve", pa.table(TWO), task_rows=1002, **options)

    def test_a_component_too_large_for_a_task(self, spark):
        path = pa.table({"source": range(50), "target": range(1, 51), "score": [0.5] * 50})
        with pytest.raises(ValueError, match="51 IDs and 50 links.* takes 49; raise min_weight"):
            run(spark, "resolve", path, task_rows=49, finish_rows=500, max_size=2)
        check(spark, "resolve", path, task_rows=50, max_size=2)

    @pytest.mark.parametrize(
        "options",
        [
            {"by": ["email", "site+born"], "id": "id"},
            {"by": "email:lower,backup:lower", "id": "id"},
            {"by": ["tags", "born"], "id": "id", "max_shared": 4},
        ],
    )
    def test_group(self, spark, options):
        table = pa.concat_tables([records(), records(3)[:40], records()[:200]])
        check(spark, "group", table, **options)

    def test_the_links_of_a_group_make_its_clusters(self, spark):
        table = pa.table({"id": [5, 3, 4, 9, 1], "a": list("xxxyz"), "b": list("pqrss")})
        found, joins = run(spark, "group", table, task_rows=2, by=["a", "b"], links=True)
        assert rows(found) == [(1, 1), (3, 3), (4, 3), (5, 3), (9, 1)]
        assert rows(joins) == [(1, 9, "b"), (3, 4, "a"), (3, 5, "a")]

    @pytest.mark.parametrize(
        ("job", "table", "options", "pattern"),
        [
            ("group", {"id": [1, 2], "a": ["none@x.y"] * 2}, {"by": "a"}, "would join 2 records"),
            ("group", {"id": ["Al", "NA", "NA"], "a": list("xyz")}, {"by": "a"}, "and .another"),
            ("group", {"id": [1, 2], "a": ["", "NULL"]}, {"by": "a"}, "joins nothing"),
            (
                "group",
                {"id": [1, 1], "dataset": ["p", "q"], "a": ["x", "y"]},
                {"by": "a"},
                "datasets=",
            ),
            ("resolve", TWO, {"cut": 80}, "on that scale it is cut=0.8"),
            (
                "resolve",
                TWO,
                {"distinct": "x", "nodes": {"id": ["z"], "x": ["p"]}},
                "forbids nothing",
            ),
            ("resolve", TWO, {"agree": "x", "nodes": {"id": ["a", "a"], "x": ["p", "q"]}}, "both"),
            ("resolve", TWO, {"only_nodes": True, "nodes": {"id": ["z"]}}, "leaves no link"),
            (
                "resolve",
                TWO,
                {"bipartite": True, "only_nodes": True, "nodes": {"source": ["a"]}},
                "erase every ID",
            ),
            ("resolve", TWO, {"apart": {"source": ["y"], "target": ["z"]}}, "forbids nothing"),
            (
                "resolve",
                {"source": ["Al", "Bo", "NA"], "target": ["Cy", "Di", "Ed"]},
                {
                    "verdicts": {
                        "source": ["Al", "Al", "Bo"],
                        "target": ["NA", "Cy", "NA"],
                        "verdict": ["same"] * 3,
                    }
                },
                'would join "Al" and "Bo"',
            ),
            (
                "resolve",
                {"source": ["a", "\u00e9"], "target": ["\u00e9", "c"]},
                {"apart": {"source": ["a"], "target": ["e\u0301"]}},
                "Unicode form",
            ),
        ],
    )
    def test_the_stops_of_one_machine(self, spark, job, table, options, pattern):
        options = {key: pa.table(it) if isinstance(it, dict) else it for key, it in options.items()}
        with pytest.raises(ValueError, match=pattern):
            getattr(logstar, job)(pa.table(table), **options)
        with pytest.raises(Exception, match=pattern):
            run(spark, job, pa.table(table), task_rows=2, finish_rows=100, **options)

    @pytest.mark.parametrize("job", ["components", "resolve", "group"])
    def test_large_types_of_bytes(self, spark, job):
        ids, setting = [b"\xff", b"a", b"\xfe"], "spark.sql.execution.arrow.useLargeVarTypes"
        table, options = pa.table({"source": ids, "target": [b"b", b"b", b"c"]}), {}
        if job == "group":
            table, options = table.rename_columns(["id", "x"]), {"by": "x"}
        spark.conf.set(setting, "true")
        try:
            found = run(spark, job, table, task_rows=2, finish_rows=0, **options)
            assert rows(found) == rows(getattr(logstar, job)(table, **options))
        finally:
            spark.conf.unset(setting)


def test_on_two_executors_no_task_has_all_the_holders_of_a_value(tmp_path):
    settings = {"enabled": "true", "dir": tmp_path, "compress": "false", "rolling.enabled": "false"}
    count, settings = 20_000, {f"spark.eventLog.{key}": str(it) for key, it in settings.items()}
    settings["spark.sql.adaptive.coalescePartitions.enabled"] = "false"
    table = pa.table({"id": range(count), "host": ["one"] * (count - 2) + ["two", "three"]})
    with session("local-cluster[2,1,1024]", settings) as spark:
        found = run(spark, "group", table, task_rows=count // 5, by="host")
        assert rows(found) == rows(logstar.group(table, "host"))
        check(spark, "resolve", links(), linkage="average", cut=0.3)
    log = next(path for path in tmp_path.iterdir() if path.name[0] != ".")
    tasks = filter(None, (json.loads(line).get("Task Metrics") for line in log.open()))
    assert max(it["Shuffle Read Metrics"]["Total Records Read"] for it in tasks) < count * 0.6
