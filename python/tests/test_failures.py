"""Errors and Ctrl-C."""

import _thread
import contextlib
import itertools
import os
import signal
import subprocess
import sys
import threading

import logstar
import numpy as np
import pandas as pd
import pyarrow as pa
import pytest

LINKS = pa.table({"a": [1, 2], "b": [2, 3], "x": [0.5, None], "y": [1.5, np.nan]})


@pytest.mark.parametrize(
    ("error", "words", "links", "options"),
    [
        (ValueError, 'no such column; there are "a"', LINKS, {"source": "c"}),
        (ValueError, 'any of "x", "y"; pass weight=', LINKS, {"min_weight": 0}),
        (
            ValueError,
            'row 2, column "x": the weight is missing',
            LINKS,
            {"weight": 3, "min_weight": 0},
        ),
        (ValueError, "the weight is NaN", LINKS, {"weight": "Y", "max_weight": 9}),
        (ValueError, "limit is NaN", LINKS, {"max_weight": np.nan}),
        (ValueError, "1.5e0 is no ID", LINKS, {"source": "y", "target": "a"}),
        (ValueError, "has 1 column", LINKS.select([0]), {}),
        (TypeError, "no one type", pd.DataFrame({"a": [1, "x"], "b": [2, 3]}), {}),
        (TypeError, "a two-level index, not int", 7, {}),
        (TypeError, "'sorce'", LINKS, {"sorce": "a"}),
        (TypeError, "skip is for a file", LINKS, {"skip": 1}),
        (ValueError, "threads must be at least 1", LINKS, {"threads": 0}),
        (ValueError, "the label 3", pd.DataFrame([[1, 2, 3]]), {"source": 3}),
        (TypeError, "header is True, False or None", "absent.csv", {"header": 0}),
        (FileNotFoundError, "absent.csv", "absent.csv", {}),
    ],
)
def test_an_error_says_what_is_wrong(error, words, links, options):
    with pytest.raises(error, match=words):
        logstar.components(links, **options)


def test_a_file_has_the_commands_errors_and_notes(tmp_path, caplog):
    path = tmp_path / "a.csv"
    path.write_text("source,target\na,b\nc\n")
    with pytest.raises(ValueError, match=r"a\.csv: line 3"):
        logstar.components(path)
    path.write_text("source,target\na,b\nsource,target\n")
    with caplog.at_level("INFO", "logstar"):
        assert len(logstar.components(path)) == 2
    assert "repeated header" in caplog.text


def damaged(array, buffer, place, value):
    """The array, with one 32-bit word of a buffer changed."""
    buffers = [b and pa.py_buffer(bytearray(b)) for b in array.buffers()]
    array = pa.Array.from_buffers(array.type, len(array), buffers)
    np.frombuffer(buffers[buffer], np.int32)[place] = value
    return array


def coded(keys, values):
    return pa.DictionaryArray.from_arrays(pa.array(keys, pa.int32()), values, safe=False)


WORDS = ["longer than twelve bytes", "b", "c"]


@pytest.mark.parametrize("as_stream", [False, True])
@pytest.mark.parametrize(
    "make",
    [
        lambda: damaged(pa.array(WORDS, pa.string()), 1, 1, 1 << 30),
        lambda: damaged(pa.array(WORDS, pa.binary()), 1, 2, -5),
        lambda: damaged(pa.array(WORDS, pa.large_binary()), 1, 2, 1 << 30),
        lambda: damaged(pa.array(WORDS, pa.string_view()), 1, 3, 1),
        lambda: damaged(pa.array(WORDS, pa.binary_view()), 1, 2, 7),
        lambda: coded([0, 3, 1], pa.array(WORDS)),
        lambda: coded([0, -1, 1], pa.array(WORDS)),
        lambda: coded([0, 1, 2], damaged(pa.array(WORDS), 1, 1, 1 << 30)),
    ],
)
def test_a_column_that_points_outside_its_data_is_an_error(make, as_stream):
    table = pa.table({"source": WORDS, "target": make()})
    with pytest.raises(ValueError, match='column "target" is damaged'):
        logstar.components(table.to_reader() if as_stream else table)


def test_each_new_dictionary_is_checked():
    values = [pa.array(WORDS), damaged(pa.array(WORDS), 1, 1, 1 << 30)]
    column = pa.chunked_array([coded([0, 1], values[i]) for i in (0, 0, 1)])
    with pytest.raises(ValueError, match="is damaged"):
        logstar.components(pa.table({"source": column, "target": column}))


@pytest.mark.parametrize("place", [1, 2])
def test_the_last_offset_of_each_batch_of_a_table_is_checked(place):
    offsets = np.array([0, 1, 2], np.int32)
    column = pa.StringArray.from_buffers(2, pa.py_buffer(offsets), pa.py_buffer(b"ab"))
    table = pa.table({"source": pa.chunked_array([["x"], ["y"]]), "target": column})
    offsets[place] = 1 << 30
    with pytest.raises(ValueError, match=r"(?i)offset"):
        logstar.components(table)


def test_rubbish_under_a_null_is_not_read():
    column = damaged(pa.array([None, *WORDS], pa.string_view()), 1, 0, 1 << 30)
    assert len(logstar.components(pa.table({"source": column, "target": column}))) == 3


def test_a_failing_stream_is_an_error():
    def batches():
        yield from LINKS.to_batches()
        raise RuntimeError("the source broke")

    with pytest.raises(ValueError, match="the source broke"):
        logstar.components(pa.RecordBatchReader.from_batches(LINKS.schema, batches()))


@pytest.fixture(autouse=True)
def heed_ctrl_c():
    """A shell starts a background job with SIGINT ignored, and endless links would never end."""
    before = signal.signal(signal.SIGINT, signal.default_int_handler)
    yield
    signal.signal(signal.SIGINT, before)


@contextlib.contextmanager
def ctrl_c():
    """The timer can fire only if the call has let go of the GIL."""
    timer = threading.Timer(0.2, _thread.interrupt_main)
    with pytest.raises(KeyboardInterrupt):
        timer.start()
        yield
    timer.join()


@pytest.mark.parametrize("job", [logstar.components, logstar.mst, logstar.sweep])
def test_ctrl_c_stops_endless_links(job):
    batch = LINKS[:1].to_batches()[0]
    with ctrl_c():
        job(pa.RecordBatchReader.from_batches(batch.schema, itertools.repeat(batch)), weight="x")


def test_ctrl_c_stops_a_wait_on_a_pipe():
    reader, writer = os.pipe()
    with ctrl_c():
        logstar.components(f"/dev/fd/{reader}")
    os.close(writer)
    os.close(reader)


def test_ctrl_c_stops_recomputing_a_product():
    ones, sums = (np.broadcast_to(value, (6000, 6000)) for value in (1.0, 6000.0))
    with ctrl_c():
        logstar.verify(ones, ones, sums, tolerance=0)


def test_ctrl_c_inside_a_generator_is_no_damage():
    def batches():
        yield LINKS.to_batches()[0]
        raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        logstar.components(pa.RecordBatchReader.from_batches(LINKS.schema, batches()))


def test_the_interpreter_waits_for_work_that_still_converts_a_frame():
    script = """
import _thread, time, logstar, polars as pl, threading
def slow(frame):
    if threading.current_thread() is not threading.main_thread() and len(frame) > 1000:
        _thread.interrupt_main()
        time.sleep(1)
        print("returned", flush=True)
    return frame
links = pl.LazyFrame({"a": range(2000), "b": range(2000)})
try:
    logstar.components(links.map_batches(slow, slice_pushdown=True))
except KeyboardInterrupt:
    pass
"""
    assert subprocess.check_output([sys.executable, "-c", script], text=True) == "returned\n"
