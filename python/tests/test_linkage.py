"""Linkages against scipy's, and the daily jobs on frames."""

import datetime

import logstar
import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pyarrow.parquet as pq
import pytest
from scipy.cluster import hierarchy
from scipy.spatial.distance import pdist

LINKS = {"source": [1, 2, 3, 4], "target": [2, 3, 4, 5], "score": [0.9, 0.8, 0.95, 0.7]}


@pytest.mark.parametrize("linkage", ["average", "complete"])
@pytest.mark.parametrize("rules", [{}, {"max_size": 999}])
def test_a_full_matrix_gives_the_clusters_of_scipy(linkage, rules):
    distances = pdist(np.random.default_rng(1).random((150, 3)))
    source, target = np.triu_indices(150, 1)
    links = pa.table({"source": source, "target": target, "distance": distances})
    for cut in (0.1, 0.3, 0.6):
        found = logstar.resolve(links, linkage=linkage, cut=cut, **rules)
        labels = hierarchy.fcluster(hierarchy.linkage(distances, linkage), cut, "distance")
        assert found["component"].to_pylist() == [list(labels).index(it) for it in labels]


def test_representatives_thresholds_and_scores():
    links, nodes = pd.DataFrame(LINKS), pd.DataFrame({"id": [1, 3, 5], "length": [5, 3, 9]})
    found = logstar.resolve(links, linkage="representative", prefer="max:length", nodes=nodes)
    assert found.component.tolist() == [1, 1, 3, 3, 5]
    assert logstar.label(nodes, found, keep="representative").id.tolist() == [1, 3, 5]
    assert logstar.components(links, thresholds=[0.9, 0.8]).to_dict("list") == {
        "id": [1, 2, 3, 4, 5],
        "component_0.9": [1, 1, 3, 3, 5],
        "component_0.8": [1, 1, 1, 1, 5],
    }
    scores = logstar.sweep(links, truth={1: "a", 2: "a", 3: "b", 4: "b", 5: "c"})
    assert scores.threshold[scores.f1.idxmax()] == 0.9 and scores.f1.max() == 1
    with pytest.raises(ValueError, match="cut="):
        logstar.resolve(links, linkage="average")


def test_erasure_and_verdicts():
    links = pl.DataFrame(LINKS)
    found = logstar.components(links, nodes=[1, 3, 4], only_nodes=True)
    assert found.to_dict(as_series=False) == {"id": [1, 3, 4], "component": [1, 3, 3]}
    verdicts = pd.DataFrame(
        {"source": [1, 1, 2], "target": [5, 3, 4], "verdict": [True, False, None]}
    )
    assert logstar.resolve(links, verdicts=verdicts)["component"].to_list() == [1, 1, 3, 3, 1]


def test_entities_last():
    first = logstar.track(pd.DataFrame({"id": [1, 2, 3], "component": [1, 1, 3]}))
    today = pd.DataFrame({"id": [0, 1, 2], "component": [0, 0, 0]})
    second, changes = logstar.track(today, first, changes=True)
    assert second.to_dict("list") == {"id": [0, 1, 2], "entity": [first.entity[0]] * 3}
    assert changes[["id", "event"]].values.tolist() == [[0, "added"], [3, "removed"]]
    assert logstar.track(today, first, summary=True)["kept"] == 2
    with pytest.raises(ValueError, match="max_churn"):
        logstar.track(today, first, max_churn=0.1)


def test_group_gives_its_links():
    table = pa.table({"id": [1, 2, 3], "email": [" A@x.example", "a@x.example ", "b@x.example"]})
    found, links = logstar.group(table, "email:lower", links=True)
    assert found["component"].to_pylist() == [1, 1, 3]
    assert links.to_pylist() == [{"source": 1, "target": 2, "by": "email:lower"}]


@pytest.mark.parametrize("kind", ["pyarrow", "polars", "pandas", "parquet"])
def test_a_vote_keeps_the_types(kind, tmp_path):
    days = [datetime.date(2026, 1, day) for day in (1, 2, 2, 3)]
    columns = {
        "id": pa.array([3, 2, 4, 9], pa.int32()),
        "day": days,
        "height": pa.array([None, 1.5, 1.25, None], pa.float32()),
        "city": pa.array(["Oslo", "Rome", "Rome", "Oslo"]).dictionary_encode(),
    }
    pq.write_table(pa.table(columns), tmp_path / "t.parquet")
    make = {"pyarrow": pa.table, "polars": pl.from_arrow, "pandas": pa.Table.to_pandas}
    table = make[kind](pa.table(columns)) if kind in make else tmp_path / "t.parquet"
    found = pa.table(logstar.label(table, {1: 1, 2: 1, 3: 1, 4: 1}, keep="vote"))
    assert found.schema.types[:4] == pa.table(table if kind in make else columns).schema.types
    assert [list(row.values()) for row in found.to_pylist()] == [
        [1, days[1], 1.5, "Rome", 1, 4],
        [9, days[3], None, "Oslo", 9, 1],
    ]
