"""`resolve` and `group`, on each kind of table."""

import datetime

import logstar
import pandas as pd
import polars as pl
import pyarrow as pa
import pyarrow.parquet as pq
import pytest

KINDS = [lambda table: table, lambda table: table.to_pandas(), pl.from_arrow]


@pytest.mark.parametrize("kind", KINDS)
def test_resolve_gives_its_three_tables_in_kind(kind):
    links = kind(pa.table({"source": [1, 2, 3], "target": [2, 3, 4], "score": [0.9, 0.8, 0.7]}))
    nodes = kind(pa.table({"id": [1, 2, 3], "tax": [11, None, 22]}))
    apart = kind(pa.table({"source": [4], "target": [3]}))
    tables = logstar.resolve(links, nodes=nodes, agree="tax", apart=apart, kept=True, refused=True)
    assert {type(table) for table in tables} == {type(links)}
    clusters, kept, refused = (pa.table(table).to_pydict() for table in tables)
    assert clusters == {"id": [1, 2, 3, 4], "component": [1, 1, 3, 4]}
    assert kept == {"source": [1], "target": [2], "weight": [0.9]}
    assert (refused["source"], refused["rule"]) == ([2, 3], ["agree", "apart"])


@pytest.mark.parametrize("kind", [*KINDS, None])
def test_group_reads_lists_dates_bytes_and_gaps(kind, tmp_path):
    day, nan = datetime.date(1984, 1, 2), float("nan")
    table = pa.table(
        {
            "id": [1, 2, 3, 4],
            "tags": [["a", "b"], None, [None, "b"], []],
            "born": [day, day, None, None],
            "hash": [b"\xff", b"\xfe", b"", b"\xff"],
            "size": [nan, 1.5, nan, 1.5],
        }
    )
    pq.write_table(table, tmp_path / "a.parquet")
    given = kind(table) if kind else tmp_path / "a.parquet"
    for by, expected in [
        ("tags", [1, 2, 1, 4]),
        ("born", [1, 1, 3, 4]),
        ("hash", [1, 2, 3, 1]),
        ("size", [1, 2, 3, 2]),
        (["tags", "size"], [1, 2, 1, 2]),
        ("born+tags", [1, 2, 3, 4]),
    ]:
        assert pa.table(logstar.group(given, by))["component"].to_pylist() == expected


def test_advice_is_in_keywords():
    table = pd.DataFrame({"id": [1, 2], "email": ["none@example.org"] * 2})
    with pytest.raises(ValueError, match="max_shared=1"):
        logstar.group(table, "email")
    assert logstar.group(table, "email", max_shared=1)["component"].tolist() == [1, 2]
    with pytest.raises(TypeError, match="where"):
        logstar.group(table, "email", where="id>1")
