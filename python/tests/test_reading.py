"""One reading serves files, frames and streams."""

import itertools

import logstar
import pandas as pd
import polars as pl
import pyarrow as pa
import pyarrow.feather
import pyarrow.parquet as pq
import pytest
from readings import CASES, SPLINK, UNKNOWN, UNMATCHED, assert_reads

FRAMES = {
    "pyarrow": lambda table: table,
    "stream": lambda table: table.to_reader(max_chunksize=1),
    "pandas": pa.Table.to_pandas,
    "polars": pl.DataFrame,
}
WRITERS = {
    "csv": lambda table, path: table.to_pandas().to_csv(path, index=False),
    "jsonl": lambda table, path: pl.DataFrame(table).write_ndjson(path),
    "xlsx": lambda table, path: table.to_pandas().to_excel(path, index=False),
    "parquet": pq.write_table,
    "feather": pyarrow.feather.write_feather,
}


@pytest.fixture(params=[*FRAMES, *WRITERS])
def convert(request, tmp_path):
    paths = (tmp_path / f"{number}.{request.param}" for number in itertools.count())

    def write(table):
        WRITERS[request.param](table, path := next(paths))
        return path

    return FRAMES.get(request.param, write)


@pytest.mark.parametrize("case", CASES)
def test_choices_and_errors_are_the_same(convert, case):
    assert_reads(logstar.components, convert, *case)


@pytest.mark.parametrize(("columns", "count"), [(UNKNOWN, 5), (UNMATCHED, 4)])
def test_the_options_of_an_inspection_leave_nothing_to_mend(convert, columns, count):
    table = pa.table(columns)
    found = logstar.inspect(convert(table))
    assert len(logstar.components(convert(table), strict=True, **found.options)) == count
    assert not found.warnings and "datasets=True" in logstar.inspect(pa.table(SPLINK)).warnings[0]


def test_an_inspection():
    found = logstar.inspect(pd.DataFrame(UNKNOWN), min_weight=0.5)
    assert (found.source, found.target, found.weight) == ("kept", "gone", "zq")
    assert found.links == [("r1", "r2", 0.5), ("r7", "r8", 0.75)]
    assert found.flags == ["--source", "kept", "--target", "gone", "--weight", "zq"]
    assert 'source="kept", target="gone"' in str(found)

    numbered = pd.DataFrame(UNKNOWN).set_axis(range(3), axis=1)
    options = logstar.inspect(numbered).options
    assert logstar.mst(numbered, **options).values.tolist()[0] == ["r2", "r3", 0.25]


def test_only_the_used_columns_of_a_frame_are_converted():
    def fails(_):
        raise AssertionError

    frame = pl.DataFrame({"source": range(5000), "target": 0}).lazy()
    late = pl.col("source").map_elements(lambda id: id if id < 2000 else fails(id), pl.Int64)
    assert len(logstar.components(frame.with_columns(late=late)).collect()) == 5000
    odd = pd.DataFrame({"a": [1], "b": [2], "z": [1j], "d": [{"e": 1}], "f": pd.Period("2026")})
    assert len(logstar.components(odd)) == 2


def test_integer_ids_and_sheets(tmp_path):
    with pd.ExcelWriter(tmp_path / "a.xlsx") as book:
        pd.DataFrame(UNKNOWN).to_excel(book, sheet_name="Text", index=False)
        pd.DataFrame({"from": [7], "to": [3]}).to_excel(book, sheet_name="Numbers", index=False)
    found = logstar.components(tmp_path / "a.xlsx", sheet="Numbers", integer_ids=True)
    assert found.to_pydict() == {"id": [7, 3], "component": [3, 3]}
    with pytest.raises(ValueError, match="integer_ids="):
        logstar.components(tmp_path / "a.xlsx", sheet=1, integer_ids=True)
