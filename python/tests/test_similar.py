"""`similar` and `review` on frames."""

import itertools
import random
import re

import logstar
import openpyxl
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest

TEXTS = {"id": [7, 8, 9], "body": ["Red fox.", None, "red FOX"], "year": [1, 2, 3]}


@pytest.mark.parametrize("shingle", ["words:1", "words:3", "chars:4"])
@pytest.mark.parametrize("threshold", [0.3, 0.5, 0.8, 1])
def test_the_pairs_are_those_of_comparing_all(shingle, threshold):
    rng, (unit, width) = random.Random(1), shingle.split(":")
    words = ["a", "Bb", "çé", "ДОМ", "7", "a_word_longer_than", "averyveryverylongwordindeed", "—"]
    texts = [
        rng.choice([" ", ", "]).join(rng.choices(words, k=rng.randrange(9))) for _ in range(150)
    ]

    def shingles(text):
        items = re.findall(r"[^\W_]+", text.lower())
        items, k = " ".join(items) if unit == "chars" else tuple(items), int(width)
        return {items[it : it + k] for it in range(max(1, len(items) - k + 1)) if items}

    pairs = itertools.combinations(enumerate(map(shingles, texts), 1), 2)
    expected = [(i, j, len(a & b) / len(a | b)) for (i, a), (j, b) in pairs if a & b]
    _, links = logstar.similar(
        pl.DataFrame({"t": texts}), "t", shingle=shingle, threshold=threshold, links=True
    )
    assert links.rows() == [it for it in expected if it[2] >= threshold] != []


@pytest.mark.parametrize("kind", [pd.DataFrame, pl.DataFrame, pa.table])
def test_results_are_of_the_callers_kind(kind):
    table = kind(TEXTS)
    clusters, unique = logstar.similar(table, "body", prefer="max:year", unique=True)
    assert type(clusters) is type(unique) is type(table)
    assert pa.table(clusters).to_pydict() == {"id": [7, 8, 9], "component": [9, 8, 9]}
    assert pa.table(unique)["year"].to_pylist() == [2, 3]
    leaks = logstar.similar(table, "body", against=kind({"id": ["q"], "body": ["red fox"]}))
    assert pa.table(leaks).to_pydict() == {"source": [7, 9], "target": ["q", "q"], "weight": [1, 1]}


def test_the_unique_rows_of_a_file_keep_their_types(tmp_path):
    pl.DataFrame(TEXTS).write_parquet(tmp_path / "t.parquet")
    _, unique = logstar.similar(tmp_path / "t.parquet", "body", unique=True)
    assert unique.to_pylist() == pa.table(TEXTS).to_pylist()[:2]


def test_a_filled_review_is_a_table_of_verdicts(tmp_path):
    links = pd.DataFrame({"source": [7, 8], "target": [8, 9], "score": [0.9, 0.6]})
    nodes, book = pd.DataFrame(TEXTS), tmp_path / "review.xlsx"
    review = logstar.review(links, nodes=nodes)
    assert review[["source", "target.year"]].to_numpy().tolist() == [[8, "3"], [7, "2"]]
    review.loc[0, "verdict"] = "different"
    assert logstar.resolve(links, verdicts=review)["component"].tolist() == [7, 7, 9]

    logstar.review(links, nodes=nodes, output=book)
    sheet = openpyxl.load_workbook(book).active
    (choices,) = sheet.data_validations.dataValidation
    assert (sheet.freeze_panes, str(choices.sqref), choices.formula1) == (
        "A2",
        "F2:F3",
        '"same,different"',
    )
    sheet["F2"] = "different"
    sheet.parent.save(book)
    assert logstar.resolve(links, verdicts=book)["component"].tolist() == [7, 7, 9]
    with pytest.raises(ValueError, match="an input would be replaced"):
        logstar.review(links, nodes=nodes, verdicts=book, output=book)
