"""Every kind of table and type of ID comes back as it went in."""

import decimal
import uuid

import duckdb
import logstar
import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pyarrow.parquet as pq
import pytest

LINKS = {"source": ["d", "b", None, "x", None], "target": ["b", "c", "lone", "y", None]}
CLUSTERS = {"id": ["d", "b", "c", "lone", "x", "y"], "component": ["b", "b", "b", "lone", "x", "x"]}
NUMBERS = {"source": [10, 9, None, -3], "target": [9, 100, 7, 8]}
NUMBERED = {"id": [10, 9, 100, 7, -3, 8], "component": [9, 9, 9, 7, -3, -3]}


def typed(columns, kind):
    return pa.table({name: pa.array(values, kind) for name, values in columns.items()})


@pytest.mark.parametrize(
    "kind",
    [
        pa.string(),
        pa.large_string(),
        pa.string_view(),
        pa.binary(),
        pa.binary_view(),
        pa.dictionary(pa.int8(), pa.string()),
    ],
)
def test_every_layout_of_text_chunked_and_sliced(kind):
    padded = typed({name: ["unread", *values] for name, values in LINKS.items()}, kind)
    found = logstar.components(pa.concat_tables([padded[1:3], padded[:0], padded[3:]]))
    assert found.schema.types == [kind, kind]
    assert found.to_pydict() == typed(CLUSTERS, kind).to_pydict()


@pytest.mark.parametrize(
    "kind", [pa.int8(), pa.int32(), pa.int64(), pa.float64(), pa.decimal64(9), pa.decimal128(20)]
)
def test_every_type_of_number(kind):
    assert logstar.components(typed(NUMBERS, kind)) == typed(NUMBERED, kind)


def test_bytes_uuids_and_the_largest_integers():
    for kind, low, high in [
        (pa.binary(2), b"\xfe\x00", b"\xff\xff"),
        (pa.uuid(), uuid.UUID(int=2**127).bytes, uuid.UUID(int=2**128 - 1).bytes),
        (pa.uint64(), 2**63, 2**63 + 1),
        (pa.decimal128(38), decimal.Decimal(10**30), decimal.Decimal(10**30 + 1)),
    ]:
        ids = pa.array([high, low], kind)
        found = logstar.components(pa.table({"a": ids[:1], "b": ids[1:]}))
        assert found == pa.table({"id": ids, "component": ids.take([1, 1])})


def test_ends_of_two_types_meet_in_one():
    def ids(a, b, **more):
        return logstar.components(pa.table({"a": a, "b": b}), **more)["id"].combine_chunks()

    assert ids(pa.array([1], pa.int8()), [300]) == pa.array([1, 300])
    assert ids([1.0], [2**60 + 1]) == pa.array([1, 2**60 + 1])
    assert ids([7], ["007"]).to_pylist() == ["7", "007"]
    assert ids([None], [5]) == pa.array([5])
    assert ids([1], [2], bipartite=True).to_pylist() == ["a:1", "b:2"]
    narrow = pa.dictionary(pa.int8(), pa.string())
    a, b = (pa.array([f"{side}{i}" for i in range(100)], narrow) for side in "ab")
    assert len(ids(a, b).dictionary) == 200


@pytest.mark.parametrize(
    ("links", "clusters", "dtype"),
    [
        *((LINKS, CLUSTERS, dtype) for dtype in [object, "string", pd.ArrowDtype(pa.string())]),
        (LINKS, CLUSTERS, pd.CategoricalDtype(["y", "x", "lone", "d", "c", "b", "unused"], True)),
        *((NUMBERS, NUMBERED, dtype) for dtype in ["Int32", "float64", "int64[pyarrow]", object]),
    ],
)
def test_pandas(links, clusters, dtype):
    frame = pd.DataFrame(links, dtype=dtype).assign(unreadable=object())
    found = logstar.components(frame)
    pd.testing.assert_frame_equal(found, pd.DataFrame(clusters, dtype=dtype))
    found.iloc[0, 0] = found.iloc[1, 0]
    assert found.iloc[0, 0] == clusters["id"][1]


def test_pandas_categories_of_each_end_labels_and_index():
    found = logstar.components(pd.DataFrame(LINKS, dtype="category"))
    assert found.to_dict("list") == CLUSTERS and (found.dtypes == "category").all()

    numbered = pd.DataFrame([[0.5, 1, 2]])
    assert logstar.mst(numbered, source=1, target=2).values.tolist() == [[1, 2, 0.5]]
    scores = pd.DataFrame({"left": ["a"], "right": ["b"], "score": [0.5]})
    assert logstar.mst(scores.set_index(["left", "right"])).values.tolist() == [["a", "b", 0.5]]


@pytest.mark.parametrize(
    ("links", "clusters", "dtype"),
    [
        *(
            (LINKS, CLUSTERS, dtype)
            for dtype in [pl.String, pl.Categorical, pl.Enum(CLUSTERS["id"])]
        ),
        (NUMBERS, NUMBERED, pl.Int16),
        (NUMBERS, NUMBERED, pl.Int128),
        ({"source": [7], "target": [3]}, {"id": [7, 3], "component": [3, 3]}, pl.UInt128),
    ],
)
def test_polars(links, clusters, dtype):
    frame = pl.DataFrame(links).cast(dtype).with_columns(wide=pl.lit(1, pl.Int128))
    expected = pl.DataFrame(clusters).cast(dtype)
    for found in (logstar.components(frame), logstar.components(frame.lazy()).collect()):
        assert found.schema == expected.schema and found.equals(expected)


def test_duckdb_readers_and_batches():
    table = pa.table(NUMBERS)
    assert logstar.components(duckdb.from_arrow(table)) == pa.table(NUMBERED)
    assert logstar.components(table.to_reader(max_chunksize=1)) == pa.table(NUMBERED)
    assert logstar.components(table.to_batches()[0]) == pa.record_batch(NUMBERED)


@pytest.mark.parametrize("make", [lambda t: t, pl.DataFrame, pa.Table.to_pandas])
def test_no_links(make):
    none = make(pa.table({**NUMBERS, "weight": [1.0] * 4})[:0])
    for job, width in [(logstar.components, 2), (logstar.mst, 3), (logstar.sweep, 4)]:
        assert type(job(none)) is type(none) and job(none).shape == (0, width)


@pytest.mark.parametrize(
    "make",
    [
        list,
        set,
        iter,
        np.array,
        pd.Series,
        pd.Index,
        pl.Series,
        pa.array,
        lambda ids: pd.DataFrame({"x": 0, "id": ids}),
    ],
)
def test_nodes_of_any_kind(make):
    found = logstar.components(typed(NUMBERS, pa.int32()), nodes=make([9, 5]))
    assert found == typed({name: [*ids, 5] for name, ids in NUMBERED.items()}, pa.int32())


def test_a_bad_node_is_not_blamed_on_the_ends():
    with pytest.raises(ValueError, match="is no ID.*calls their IDs id"):
        logstar.components(typed(NUMBERS, pa.int32()), nodes=[0.5])


def test_nodes_beyond_the_categories_are_kept():
    frame = pd.DataFrame(LINKS, dtype=pd.CategoricalDtype(CLUSTERS["id"]))
    assert list(logstar.components(frame, nodes=["new"])["id"]) == [*CLUSTERS["id"], "new"]
    frame = pl.DataFrame(LINKS).cast(pl.Enum(CLUSTERS["id"]))
    assert list(logstar.components(frame, nodes=["new"])["id"]) == [*CLUSTERS["id"], "new"]


def test_files(tmp_path):
    (tmp_path / "a.txt").write_text("skipped\n007:7:0,5\n")
    found = logstar.mst(tmp_path / "a.txt", delimiter=":", skip=1, decimal="comma")
    assert found.to_pylist() == [{"source": "007", "target": "7", "weight": 0.5}]

    (tmp_path / "parts").mkdir()
    pq.write_table(pa.table(NUMBERS), tmp_path / "parts/0.parquet")
    for path in ("parts", "parts/0.parquet"):
        assert logstar.components(str(tmp_path / path)) == pa.table(NUMBERED)


def test_no_cast_makes_one_id_another(tmp_path):
    def ids(*parts, **options):
        for number, (a, b) in enumerate(parts):
            pq.write_table(pa.table({"a": [a], "b": [b]}), tmp_path / f"{number}.parquet")
        return logstar.components(tmp_path, **options)["id"].to_pylist()

    assert ids((7, 8), nodes=["9"]) == [7, 8, 9] and ids((7, 8), nodes=["09"]) == ["7", "8", "09"]
    assert ids((7, 8), ("007", "0x10")) == ["7", "8", "007", "0x10"]
    assert ids((1.0, 2.0), (2**60 + 1, 2**60 + 2)) == [1, 2, 2**60 + 1, 2**60 + 2]


def test_a_uuid_is_its_usual_text():
    one, two = uuid.UUID(int=1), uuid.UUID(int=2**127)
    links = pa.table({"a": pa.array([one.bytes], pa.uuid()), "b": [str(two)]})
    assert logstar.components(links, nodes=[str(one)])["id"].to_pylist() == [one, two]
    assert logstar.components(links, nodes=["x"])["id"].to_pylist() == [str(one), str(two), "x"]


def test_limits_taken_from_float32_weights_are_inclusive():
    frame = pd.DataFrame({"a": [1, 2, 3], "b": [4, 5, 6], "w": np.float32([0.9, 0.7, 0.1])})
    assert len(logstar.mst(frame, min_weight=frame.w.min(), max_weight=frame.w.max())) == 3


def test_two_queries_on_one_connection():
    found = logstar.components(duckdb.sql("select 1 a, 2 b"), nodes=duckdb.sql("select 7 id"))
    assert found["id"].to_pylist() == [1, 2, 7]


@pytest.mark.filterwarnings("error")
def test_row_numbers_are_no_end(tmp_path):
    frame = pd.DataFrame({"left": [7, 3], "right": [3, 5]})
    frame.to_csv(tmp_path / "a.csv")
    again = pd.read_csv(tmp_path / "a.csv")
    again.to_parquet(tmp_path / "a.parquet")
    for links in [
        again,
        pl.read_csv(tmp_path / "a.csv"),
        tmp_path / "a.parquet",
        frame.reset_index(),
    ]:
        assert pa.table(logstar.components(links))["id"].to_pylist() == [7, 3, 5]
    nameless = pd.DataFrame({"Unnamed: 0": [1], "Unnamed: 1": [2], "Unnamed: 2": [0.5]})
    assert logstar.mst(nameless).to_numpy().tolist() == [[1, 2, 0.5]]
    unknown = frame.set_axis(["p", "q"], axis=1).reset_index()
    assert logstar.components(unknown)["id"].tolist() == [7, 3, 5]


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("names", [[None, None], ["p", None]])
def test_unnamed_levels_are_the_ends_if_nothing_else_could_be(tmp_path, names):
    index = pd.MultiIndex.from_tuples([("a", "b"), ("b", "c")], names=names)
    frame = pd.DataFrame({"name": [7, 5], "born": [7, 7]}, index)
    frame.to_parquet(tmp_path / "a.parquet")
    for links in [frame, tmp_path / "a.parquet"]:
        with pytest.raises(ValueError, match='target="__index_level_1__"'):
            logstar.components(links)
        ends = {"source": names[0] or "__index_level_0__", "target": "__index_level_1__"}
        assert pa.table(logstar.components(links, **ends))["id"].to_pylist() == ["a", "b", "c"]
    assert logstar.components(frame[["name"]])["id"].tolist() == ["a", "b", "c"]
    assert logstar.components(frame / 8)["id"].tolist() == ["a", "b", "c"]
    assert logstar.components(frame.set_axis(["src", "dst"], axis=1))["id"].tolist() == [7, 5]
