"""Links that are held in no table, and streams that are tied to a thread."""

import sqlite3

import logstar
import networkx as nx
import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest
from scipy import sparse
from scipy.sparse import csgraph

pytestmark = pytest.mark.filterwarnings("error")

TRIPLES = [(0, 1, 0.9), (1, 2, 0.2), (3, 4, 0.8)]
PAIRS = [link[:2] for link in TRIPLES]
GRAPH = nx.Graph([(a, b, {"weight": w, "mixed": a or "x"}) for a, b, w in TRIPLES])
MULTI = nx.MultiGraph(GRAPH)
FRAME = pd.DataFrame(TRIPLES, [7, 8, 9], ["source", "target", "score"]).iloc[:, ::-1]
SERIES = pd.Series([0.9, 0.2, 0.8], pd.MultiIndex.from_tuples(PAIRS))


def labels(result):
    return pa.table(result)["component"].to_pylist()


@pytest.mark.parametrize(
    "links",
    [
        TRIPLES,
        [TRIPLES[:1], np.array(TRIPLES[1:])],
        np.array(TRIPLES),
        np.array(TRIPLES, np.float32),
        np.array(TRIPLES, [("source", "i4"), ("target", "i4"), ("score", "f8")]),
        nx.to_scipy_sparse_array(GRAPH),
        sparse.coo_matrix(sparse.triu(nx.to_scipy_sparse_array(GRAPH))),
        GRAPH,
        GRAPH.edges(data=True),
        SERIES,
        list(FRAME.itertuples()),
        list(FRAME.itertuples(index=False)),
        MULTI.edges,
        MULTI.edges(keys=True, data=True),
        MULTI.edges(keys=True, data="weight"),
    ],
)
def test_weighted_links(links):
    assert labels(logstar.components(links, min_weight=0.5)) == [0, 0, 2, 3, 3]
    assert pa.table(logstar.stats(links))["links"].to_pylist() == [2, 1]


def test_an_index_or_a_key_is_no_part_of_a_link():
    frame = pd.DataFrame({"a": ["x", "y"], "b": ["y", "z"]})
    assert labels(logstar.components(frame.itertuples())) == ["x"] * 3
    assert labels(logstar.components(frame.set_index("a").itertuples())) == ["x"] * 3
    with pytest.raises(ValueError, match="an index and a link"):
        logstar.components(frame.itertuples(name=None))
    with pytest.raises(ValueError, match="weights are needed"):
        logstar.mst(nx.MultiGraph(PAIRS * 2).edges)


@pytest.mark.parametrize(
    ("array", "advice", "read", "expected"),
    [
        ([[0, 2, 4], [1, 3, 5]], "array.T", np.transpose, [0, 0, 2, 2, 4, 4]),
        ([[0, 1, 0], [1, 0, 0], [0, 0, 0]], "coo_array", sparse.coo_array, [0, 0, 2]),
    ],
)
def test_an_array_with_two_readings(array, advice, read, expected):
    with pytest.raises(ValueError, match=rf"{advice}.*tolist"):
        logstar.components(np.array(array))
    assert labels(logstar.components(read(np.array(array)))) == expected


@pytest.mark.parametrize(
    "ids", [[b"a\0b", b"a\0c", b"\0d", b"\0e"], ["a\0b", "a\0c", "\0d", "\0e"]]
)
def test_a_zero_byte_does_not_end_an_id(ids):
    array = np.array(ids).reshape(2, 2)
    frame = pd.DataFrame({"source": array[:, 0], "target": array[:, 1]})
    for links in (array, tuple(array.T), frame):
        assert pa.table(logstar.components(links))["id"].to_pylist() == ids
    assert logstar.components([], nodes=np.array(ids))["id"].to_pylist() == ids


def test_pairs():
    for links in (
        PAIRS,
        iter(PAIRS),
        np.array(PAIRS),
        GRAPH.edges,
        [*map(set, PAIRS)],
        SERIES.index,
    ):
        assert labels(logstar.components(links, sort=True)) == [0, 0, 0, 3, 3]
    assert isinstance(logstar.components(SERIES.index), pd.DataFrame)
    assert labels(logstar.components([("b", "a"), ("c", None)])) == ["a", "a", "c"]
    assert len(logstar.components([])) == len(logstar.components(nx.Graph())) == 0
    assert logstar.inspect(TRIPLES).weight == "weight"


def test_every_vertex_has_its_row_in_order():
    matrix = sparse.random_array((3000, 3000), density=2e-4, rng=1)
    found = logstar.components(matrix)
    assert found["id"].to_pylist() == list(range(3000))
    expected = csgraph.connected_components(matrix, directed=False)[1]
    assert (np.unique(labels(found), return_inverse=True)[1] == expected).all()
    assert (
        len(logstar.mst(matrix))
        == len(logstar.mst(nx.from_scipy_sparse_array(matrix)))
        == 3000 - expected.max() - 1
    )
    sides = logstar.components(sparse.csr_array([[0, 1, 0], [0, 0, 0]]), bipartite=True)
    assert labels(sides) == ["source:0", "source:1", "target:0", "source:0", "target:2"]


def test_yesterdays_result_beside_todays_links(tmp_path):
    yesterday = logstar.components(pl.DataFrame({"a": [7], "b": [3]}))
    yesterday.write_csv(path := tmp_path / "old.csv")
    today = pl.DataFrame({"p": [0.9, 0.1], "left": [7, 8], "right": [1, 3]})
    for old in (yesterday, path):
        found = logstar.components(
            [old, today], source="left", target="right", weight="p", min_weight=0.5
        )
        assert found.rows() == [(7, 1), (3, 1), (1, 1), (8, 8)]


@pytest.mark.parametrize(
    ("error", "words", "links", "options"),
    [
        (TypeError, "item 1 is", [(1, 2), (1, 2, 3)], {}),
        (TypeError, "item 0 is 1", [1, 2], {}),
        (ValueError, "transpose", np.zeros((2, 5), int), {}),
        (ValueError, "may have rounded", np.array([[2**24, 1]], np.float32), {}),
        (ValueError, "bipartite=True", sparse.csr_array((2, 3)), {}),
        (TypeError, "min_weight=", PAIRS, {"threshold": 1}),
    ],
)
def test_what_is_no_links(error, words, links, options):
    with pytest.raises(error, match=words):
        logstar.components(links, **options)


def test_a_stream_may_come_from_a_cursor_that_is_tied_to_its_thread():
    query = "with recursive n(i) as (select 1 union all select i + 1 from n limit 50000) "
    cursor = sqlite3.connect(":memory:").execute(query + "select i, i / 2 from n")
    schema = pa.schema({"source": pa.int64(), "target": pa.int64()})

    def batches():
        while rows := cursor.fetchmany(700):
            yield pa.record_batch(list(map(list, zip(*rows, strict=True))), schema=schema)

    found = logstar.components(pa.RecordBatchReader.from_batches(schema, batches()))
    assert labels(found) == [0] * 50001


def test_an_index_is_built_of_a_frame(tmp_path):
    frame, path = pd.DataFrame({"n": [6, 4, 8], "name": ["ant", "cat", "ant"]}), tmp_path / "i.idx"
    with pytest.raises(ValueError, match="on_duplicate="):
        logstar.Index.build(frame, path, key="name")
    index = logstar.Index.build(frame, path, key="name", on_duplicate="last")
    assert (len(index), index["ant"]) == (2, {"n": "8", "name": "ant"})
    with pytest.raises(ValueError, match="would be replaced"):
        logstar.Index.build(path, path)
