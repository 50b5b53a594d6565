"""Types and layouts that a reader could take in part, as their own writers store them."""

import datetime
import json
import os
import subprocess
import sys
from pathlib import Path

import duckdb
import numpy as np
import openpyxl
import pandas as pd
import polars as pl
import pyarrow as pa
import pyarrow.feather
import pyarrow.parquet as pq
import pytest
import xlsxwriter
from oracle import groups, refused, right, sh

LINKS = pa.table({"source": ["a", "b"], "target": ["b", "c"]})


def logstar(arguments):
    return sh(f"{os.environ['LOGSTAR']} {arguments} 2>&1 || true")


@pytest.fixture(autouse=True)
def clusters(in_an_empty_folder):
    Path("c.csv").write_text("id,component\na,a\nb,a\n")


@pytest.mark.parametrize(
    "write",
    [
        pq.write_table,
        pyarrow.feather.write_feather,
        lambda table, path: duckdb.from_arrow(table).write_parquet(path),
        lambda table, path: table.to_pandas().to_excel(path, engine="openpyxl"),
    ],
)
def test_files_joined_by_cat(write):
    write(LINKS, "a.xlsx"), write(LINKS[:1], "b.xlsx")
    right("a.xlsx", [["a", "b", "c"]])
    for names in ("a.xlsx b.xlsx", "b.xlsx a.xlsx", "a.xlsx a.xlsx"):
        sh(f"cat {names} > both")
        refused("both", "several files")


def test_int96_keeps_the_year_9999_and_is_written_in_microseconds():
    days = [datetime.date(2024, 1, 1), datetime.date(9999, 12, 31)]
    times = pa.array(days).cast(pa.timestamp("us"))
    table = pa.table(
        {"id": ["a", "b"], "to": times, "all": pa.StructArray.from_arrays([times], ["t"])}
    )
    pq.write_table(table, "a", use_deprecated_int96_timestamps=True, store_schema=False)
    logstar("label a c.csv --keep max:to -o o.parquet")
    assert pq.read_table("o.parquet").select(table.column_names) == table[1:]


def test_an_interval_is_not_cut_to_its_days():
    duckdb.sql("select 'a' id, interval 14 month age").write_parquet("a")
    assert "INTERVAL" in logstar("label a c.csv")


def test_an_index_that_pandas_does_not_store():
    frame = pd.DataFrame({"email": ["x", "x"], "name": ["p", "q"]}).rename_axis("person")
    frame.to_parquet("a"), frame.to_parquet("b", index=True)
    assert "index=True" in logstar("group a --by email")
    assert logstar("group b --by email -q") == "id,component\n0,0\n1,0\n"


def test_half_precision_counts_as_its_shortest_form():
    pq.write_table(LINKS.append_column("score", pa.array(np.array([0.9, 0.8], np.float16))), "a")
    right("a --min-weight 0.9", [["a", "b"], ["c"]])


def test_formulas_that_were_saved_as_zero():
    for path, value in [("a.xlsx", 0), ("b.xlsx", "b")]:
        with xlsxwriter.Workbook(path) as book:
            sheet = book.add_worksheet()
            sheet.write_row(0, 0, ["source", "target"]), sheet.write(1, 0, "a")
            sheet.write_formula(1, 1, '=LOWER("B")', None, value)
    refused("a.xlsx", "formula")
    right("b.xlsx", [["a", "b"]])


def test_other_programs_read_our_workbooks_and_json():
    cells = {"id": ["a", "007"], "n": [2**60, 5], "ok": [True, None], "text": ["=1+1", "é"]}
    pq.write_table(pa.table(cells), "a")
    logstar("label a c.csv -o o.xlsx")
    sheet = openpyxl.load_workbook("o.xlsx").active
    assert list(sheet.values)[1:] == [
        ("a", str(2**60), True, "=1+1", "a", 2),
        ("007", 5, None, "é", "007", 1),
    ]
    assert sheet["D2"].data_type == "s"
    table = pa.table(cells | {"tags": [[{"k": 1.5}], None]})
    pq.write_table(table, "a")
    logstar("label a c.csv -o o.jsonl")
    rows = [json.loads(line) for line in Path("o.jsonl").read_text().splitlines()]
    assert [{name: row[name] for name in table.column_names} for row in rows] == table.to_pylist()


def test_numbers_and_times_stay_such_from_workbook_to_workbook():
    book = openpyxl.Workbook()
    for row in (["id", "n", "code", "at"], [7, 0.15, "007", datetime.time(3, 4)]):
        book.active.append(row)
    book.save("a.xlsx")
    Path("c.csv").write_text("id,component\n7,7\n")
    logstar("label a.xlsx c.csv -o o.xlsx")
    found = list(openpyxl.load_workbook("o.xlsx").active.values)[1]
    assert found == ("7", 0.15, "007", "03:04:00", "7", 1)
    book.active["B2"] = "=1+1"
    book.save("a.xlsx")
    assert "never been calculated" in logstar("label a.xlsx c.csv")


def test_large_dictionaries_and_those_that_grow():
    rng, count = np.random.default_rng(1), 450_000
    names = pa.array([f"record-{n:020}" for n in range(count)])
    codes = [rng.integers(0, np.arange(count) + 1).astype(np.int32) for _ in range(2)]
    plain = pa.table([names.take(it) for it in codes], ["source", "target"])
    pq.write_table(plain, "plain", use_dictionary=False)
    pq.write_table(plain, "coded", row_group_size=count, dictionary_pagesize_limit=1 << 30)

    def batch(end):
        ends = [pa.DictionaryArray.from_arrays(it[end - 3000 : end], names[:end]) for it in codes]
        return pa.record_batch(ends, plain.column_names)

    options = pa.ipc.IpcWriteOptions(emit_dictionary_deltas=True)
    for path, new in [("stream", pa.ipc.new_stream), ("file", pa.ipc.new_file)]:
        with new(path, batch(3000).schema, options=options) as writer:
            for end in range(3000, count + 1, 3000):
                writer.write(batch(end))
    expected = logstar("components plain -q")
    assert expected.count("\n") > count // 2
    assert all(logstar(f"components {it} -q") == expected for it in ("coded", "stream", "file"))


@pytest.mark.parametrize(("kind", "last"), [(pl.Int128, -(2**127)), (pl.UInt128, 2**128 - 1)])
def test_the_wide_integers_of_polars(kind, last):
    frame = pl.DataFrame(
        {"source": [1, 2**100, None], "target": [2, last, 7]}, {"source": kind, "target": kind}
    )
    frame.write_parquet("a.parquet"), frame.write_ipc("a.arrow")
    right("a.parquet", groups([[1, 2], [2**100, last], [7]]))
    refused("a.arrow", "128-bit")
    logstar("components a.parquet -o c.csv")
    logstar("label a.parquet c.csv --id target -o o.parquet")
    assert pl.read_parquet("o.parquet")["target"].to_list() == ["2", str(last), "7"]


def test_a_number_format_that_pads_an_id():
    with xlsxwriter.Workbook("a.xlsx") as book:
        sheet = book.add_worksheet()
        sheet.write_row(0, 0, ["source", "target", "weight"])
        rows = [("00000", 123, 1234567), ('"C"000\\-00', 123, 0), ("#,##0", 123, 4000)]
        for row, (code, *ends) in enumerate(rows, 1):
            sheet.write_row(row, 0, ends, book.add_format({"num_format": code}))
            sheet.write(row, 2, 0.5, book.add_format({"num_format": "00"}))
    expected = groups([["00123", "1234567"], ["C001-23", "C000-00"], ["123", "4000"]])
    right("a.xlsx --min-weight 0.5", expected)


def mebibytes(arguments):
    """The peak memory of a good run. A child's starts at its parent's, hence the helper."""
    script = (
        "import resource, subprocess, sys; subprocess.run(sys.argv[1:], check=True); "
        "print(resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss >> 10)"
    )
    command = [os.environ["LOGSTAR"], *arguments.split(), "--threads", "2", "-o", "o.csv"]
    return int(subprocess.check_output([sys.executable, "-c", script, *command]))


def test_a_long_note_merged_down_a_column_is_not_held():
    with xlsxwriter.Workbook("a.xlsx") as book:
        sheet = book.add_worksheet()
        sheet.write_row(0, 0, ["source", "target", "note"])
        sheet.merge_range(1, 2, 20_000, 2, "n" * 30_000)
        for row in range(1, 20_001):
            sheet.write_row(row, 0, [f"a{row}", f"b{row}"])
    assert mebibytes("components a.xlsx") < 150
    assert len(Path("o.csv").read_text().splitlines()) == 40_001


@pytest.mark.parametrize("write", [pq.write_table, pyarrow.feather.write_feather])
def test_a_few_long_values_in_many_rows_are_not_held(write):
    values = pa.array([letter * 600_000 for letter in "abcdefg"])
    coded = pa.DictionaryArray.from_arrays(np.arange(8000, dtype=np.int32) % 7, values)
    write(pa.table({"id": range(8000), "text": coded}), "a")
    assert mebibytes("group a --by text --verbatim") < 700
    assert pl.read_csv("o.csv")["component"].to_list() == [n % 7 for n in range(8000)]
