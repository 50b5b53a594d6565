"""`stats`, `why`, `label`, `compare` and `linkage`."""

import datetime as dt
import decimal
import uuid

import duckdb
import logstar
import matplotlib
import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pyarrow.parquet as pq
import pytest
from scipy.cluster import hierarchy
from scipy.spatial.distance import squareform
from sklearn.metrics import adjusted_rand_score

pytestmark = pytest.mark.filterwarnings("error")

BIG = 2**60
LINKS = {"source": [BIG + 1, 2, 5], "target": [2, 3, None], "score": [0.5, 0.9, None]}
CLUSTERS = {1: 1, 2: 1, 9: 1}


def test_ids_keep_their_type_beside_nulls():
    table = pa.table(LINKS)
    rows = [(2, 3, 2, 2 / 3, 0.5, BIG + 1, 2), (5, 1, 0, None, None, None, None)]
    assert logstar.stats(pl.DataFrame(table)).rows() == rows
    assert [tuple(row.values()) for row in logstar.stats(table).to_pylist()] == rows
    frame = pd.DataFrame(LINKS).iloc[:2].astype({"target": int})
    assert logstar.stats(frame, nodes=[5])["source"].tolist() == [BIG + 1, pd.NA]
    chain = logstar.why(frame, 3, BIG + 1)
    assert chain.to_dict("list") == {"source": [3, 2], "target": [2, BIG + 1], "weight": [0.9, 0.5]}
    assert len(logstar.why(table, 2, 5)) == 0
    with pytest.raises(ValueError, match="no input has the ID"):
        logstar.why(table, 2, 6)

    a, b, c = (uuid.UUID(int=i) for i in range(3))
    ids = [pa.array([it.bytes for it in end], pa.uuid()) for end in ([a, c], [b, c])]
    links = pa.table([*ids, [0.5, 1.0]], list(LINKS))
    assert logstar.stats(links)["source"].to_pylist() == [a, None]
    assert len(logstar.why(links, a, b)) == 1


def typed():
    when = [dt.datetime(2026, 1, day, tzinfo=dt.UTC) for day in (2, 3, 1)]
    columns = {
        "id": pa.array([1, 2, 3], pa.int32()),
        "when": pa.array(when, pa.timestamp("ms", "Europe/Oslo")),
        "kind": pa.array(["a", "b", "a"]).dictionary_encode(),
        "tags": [["x", "y"], None, []],
        "raw": pa.array([b"\xff", b"", None], pa.large_binary()),
        "price": [decimal.Decimal("1.50"), None, decimal.Decimal("0.25")],
        "note": ["", None, " a"],
        "key": pa.array([bytes(16)] * 3, pa.uuid()),
    }
    return pa.table(columns)


@pytest.mark.parametrize("keep", [None, "max:when"])
def test_rows_keep_their_types(tmp_path, keep):
    table, rows = typed(), [1, 2] if keep else [0, 1, 2]
    labels = {"component": pa.array([1, 1, 3], pa.int32()), "size": [3, 3, 1]}
    expected = pa.table(dict(zip(table.column_names, table.columns, strict=True)) | labels).take(
        rows
    )
    clusters = logstar.components(
        pa.table({"source": table["id"][:2], "target": pa.array([9, 9], pa.int32())})
    )
    pq.write_table(table, path := tmp_path / "t.parquet")
    for given in (table, table.to_reader(), path):
        assert logstar.label(given, clusters, keep=keep).to_pylist() == expected.to_pylist()
        assert logstar.label(table, clusters, keep=keep).schema.types == expected.schema.types
    assert logstar.label(path, clusters).schema.types[:-2] == pq.read_schema(path).types

    frame = table.drop(["key"]).to_pandas().set_axis(["r", "r", "s"])
    found = logstar.label(frame, clusters, keep=keep)
    pd.testing.assert_frame_equal(found.iloc[:, :-2], frame.iloc[rows])
    assert found["component"].tolist() == expected["component"].to_pylist()
    lazy = pl.LazyFrame(table.drop(["key"]))
    assert (
        logstar.label(lazy, clusters, keep=keep)
        .collect()
        .equals(pl.DataFrame(expected.drop(["key"])))
    )


def test_clusters_may_be_a_dict_a_series_or_a_query():
    frame = pd.DataFrame({"v": [5, 6]}, index=pd.Index([2, 4], name="id"))
    query = duckdb.sql("select unnest([1, 2, 9]) as id, 1 as cluster")
    series = pd.Series(CLUSTERS, name="cluster").rename_axis("id")
    for clusters in (CLUSTERS, series, series.to_frame(), query):
        found = logstar.label(frame, clusters)
        assert found.to_dict("list") == {"v": [5, 6], "component": [1, 4], "size": [3, 1]}
    assert logstar.label(frame, {2: "two"})["component"].tolist() == ["two", "4"]
    with pytest.raises(ValueError, match="no ID of this table"):
        logstar.label(frame, {7: 7})
    wide = pd.DataFrame({"row": [7], "person": [2], "p": [5], "q": [6]})
    assert logstar.label(frame, wide, member="person", cluster="q")["component"].tolist() == [6, 4]
    assert logstar.compare(wide, wide, member="person", cluster="q", summary=True)["f1"] == 1


def test_changes_and_scores():
    old = pl.DataFrame({"id": ["a", "b", "c"], "cluster": [1, 1, 2]})
    assert logstar.compare(old, {"a": 1, "b": 3, "d": 3}).rows() == [
        (1, 1, 1),
        (1, 3, 1),
        (2, None, 1),
        (None, 3, 1),
    ]
    for seed in range(40):
        rng = np.random.default_rng(seed)
        old, new = rng.integers(0, 1 + seed % 9, (2, 1 + seed * 7))
        new = np.where(rng.random(len(old)) < 0.7, old, new)
        scores = logstar.compare(pd.Series(old), pd.Series(new), summary=True, verbatim=True)
        assert scores["ari"] == pytest.approx(adjusted_rand_score(old, new), abs=1e-12)


def test_linkage_is_scipys():
    for n in (2, 3, 30):
        distances = np.random.default_rng(n).random(n * (n - 1) // 2)
        links = list(zip(*np.triu_indices(n, 1), distances, strict=True))
        matrix, ids = logstar.linkage(links)
        assert ids == list(range(n))
        np.testing.assert_array_equal(matrix, hierarchy.linkage(distances, "single"))
    shuffled, ids = logstar.linkage(links[::-1])
    found = squareform(hierarchy.cophenet(shuffled))
    assert (found == squareform(hierarchy.cophenet(matrix))[np.ix_(ids, ids)]).all()


@pytest.mark.parametrize(
    ("name", "closest"), [("ani", "bc"), ("cosine", "bc"), ("mash_dist", "ab")]
)
def test_a_weight_runs_the_way_of_its_name_unless_told(name, closest):
    def first(**options):
        matrix, ids = logstar.linkage(links, **options)
        kept = logstar.resolve(links, kept=True, **options)[1].to_pylist()[0]
        return "".join(ids[int(leaf)] for leaf in matrix[0, :2]), kept["source"] + kept["target"]

    links = pa.table({"source": ["a", "b"], "target": ["b", "c"], name: [0.25, 0.75]})
    assert first() == (closest, closest)
    assert first(distance=True) == ("ab", "ab")
    assert first(similarity=True) == first(distance=False) == ("bc", "bc")
    with pytest.raises(ValueError, match="similarity=True"):
        logstar.linkage(links.rename_columns({name: "levenshtein"}))


def test_no_cut_within_the_limit_joins_clusters_that_have_no_link():
    matrix, _ = logstar.linkage([("a", "b", 2), ("x", "y", 1)], max_weight=10)
    assert hierarchy.fcluster(matrix, 10, "distance").max() == 2


def test_scores_and_separate_clusters_can_be_drawn():
    matplotlib.use("agg")
    links = pa.table(
        {"source": ["a", "b", "x"], "target": ["b", "c", "y"], "score": [0.75, 0.5, 1]}
    )
    matrix, ids = logstar.linkage(links)
    assert matrix[:, 2].tolist() == [0, 0.25, 0.5, 2]
    assert hierarchy.dendrogram(matrix, labels=ids)["ivl"] == ["x", "y", "c", "a", "b"]
    assert logstar.linkage(links, distance=True, unlinked=9)[0][:, 2].tolist() == [0.5, 0.75, 1, 9]
    with pytest.raises(ValueError, match="negative"):
        logstar.linkage([(1, 2, -0.5)])


@pytest.mark.parametrize("kind", [pd.DataFrame, pl.from_pandas, pa.table])
def test_keep_follows_the_order_of_the_columns_type(kind):
    levels = pd.Categorical(["low", "high", None], ["low", "high"], ordered=True)
    waits = pd.to_timedelta([9, 10, None], unit="D")
    table = kind(pd.DataFrame({"id": [1, 2, 9], "level": levels, "wait": waits}))
    if isinstance(table, pl.DataFrame):
        table = table.cast({"level": pl.Enum(["low", "high"])})
    for keep, expected in [("max:level", 2), ("min:level", 1), ("max:wait", 2), ("min:3", 1)]:
        kept = pa.table(logstar.label(table, list(CLUSTERS.items()), keep=keep))
        assert kept["id"].to_pylist() == [expected]
        assert kept["wait"].type == pa.table(table)["wait"].type


def test_columns_records_and_odd_arrays_are_links():
    pairs = np.array([[0, 5], [1, 6], [2, 5]])
    for links in [
        tuple(pairs.T),
        [{"source": a, "target": b} for a, b in pairs.tolist()],
        pairs.astype(">i4"),
        np.ma.masked_array(pairs),
    ]:
        assert logstar.why(links, 0.0, 2)["target"].to_pylist() == [5, 2]
