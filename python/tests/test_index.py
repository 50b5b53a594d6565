import pickle
from pathlib import Path

import logstar
import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest

FILE = Path(__file__).parents[2] / "crates/logstar-cli/tests/data/version-1.idx"


def test_one_key():
    index = pickle.loads(pickle.dumps(logstar.Index(FILE)))
    index.check()
    assert index["ant"] == dict(zip(index.columns, ["6", "ant", ""], strict=True))
    assert b"ant" in index and 6 not in index and index.get("absent") is None and len(index) > 1
    with pytest.raises(KeyError):
        index["absent"]


@pytest.mark.parametrize("make", [list, np.array, pd.Series, pd.Categorical, pl.Series, pa.array])
def test_many_keys(make):
    index = logstar.Index(FILE)
    assert index.look_up(make(["ant", "absent", "ant"])).to_pylist() == [index["ant"]] * 2
    assert index.look_up(make([1, 2])).shape == index.look_up(make([])).shape == (0, 3)


def test_more_keys_than_a_block():
    assert len(logstar.Index(FILE).look_up(["ant", None, "absent"] * 200_000)) == 200_000


def test_damage_is_an_error(tmp_path):
    (tmp_path / "cut.idx").write_bytes(FILE.read_bytes()[:-9])
    with pytest.raises(ValueError, match=r"cut\.idx"):
        logstar.Index(tmp_path / "cut.idx")


def test_a_row_with_a_repeated_name_is_no_dict(monkeypatch):
    index = logstar.Index(FILE)
    monkeypatch.setattr(logstar.Index, "columns", ["id", "a", "a"])
    assert "ant" in index
    with pytest.raises(ValueError, match="one name"):
        index["ant"]


def test_damaged_keys_are_an_error():
    offsets = pa.py_buffer(np.array([0, 1 << 23, 2], np.int32))
    with pytest.raises(ValueError, match=r"(?i)offset"):
        logstar.Index(FILE).look_up(pa.StringArray.from_buffers(2, offsets, pa.py_buffer(b"ab")))
