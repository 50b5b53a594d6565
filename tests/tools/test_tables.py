"""One table of links, as each program saves or prints it."""

import os
import sqlite3
from pathlib import Path

import duckdb
import networkx as nx
import numpy as np
import osmnx
import pandas as pd
import pytest
from oracle import advised, components, refused, right, sh
from pyspark.sql import SparkSession

_rng = np.random.default_rng(1)
_ends = np.char.add("rec ", _rng.integers(0, 60, (2, 40)).astype(str))
LINKS = pd.DataFrame({"agree": _rng.random(40).round(3), "kept": _ends[0], "gone": _ends[1]})
STRONG = components(LINKS[LINKS.agree >= 0.5][["kept", "gone"]].values, _ends.flat)
UNMATCHED = LINKS.assign(gone=LINKS.gone.where(LINKS.agree >= 0.5))
MATCHED = components(UNMATCHED.dropna()[["kept", "gone"]].values, LINKS.kept)


@pytest.mark.parametrize(
    ("method", "options"),
    [
        ("to_csv", {}),
        ("to_csv", {"sep": ";", "decimal": ",", "index": False}),
        ("to_excel", {}),
        ("to_feather", {}),
        ("to_parquet", {}),
        ("to_json", {"orient": "records"}),
        ("to_json", {"orient": "records", "indent": 2}),
        ("to_json", {"orient": "records", "lines": True}),
        ("to_markdown", {}),
    ],
)
def test_pandas(method, options):
    path = "a.xlsx" if method == "to_excel" else "a"
    getattr(LINKS, method)(path, **options)
    right(f"{path} --min-weight 0.5", STRONG)


@pytest.mark.parametrize("orient", ["columns", "index", "split", "values", "table"])
def test_pandas_json_of_other_shapes(orient):
    LINKS.to_json("a", orient=orient)
    refused("a", "this is JSON")


def test_pandas_markers_and_matrices():
    UNMATCHED.to_csv("a", na_rep="NaN")
    right("a", MATCHED)
    advised("a --strict", "--null NaN", MATCHED)
    points = pd.Series(_rng.random(30), [f"p{i}" for i in range(30)])
    matrix = pd.DataFrame(abs(points.values[:, None] - points.values), points.index, points.index)
    near = components([pair for pair, gap in matrix.stack().items() if gap <= 0.03])
    matrix.to_csv("a"), matrix.to_excel("a.xlsx"), matrix.to_markdown("a.md", floatfmt=".9f")
    matrix.to_csv("bare", index=False)
    for path in ("a", "a.xlsx", "a.md", "bare"):
        refused(path, "--max-weight")
        right(f"{path} --max-weight 0.03", near)


@pytest.mark.parametrize(
    "mode", ["csv", "list", "tabs", "json", "box", "table", "markdown", "column"]
)
def test_sqlite(mode):
    with sqlite3.connect("db") as connection:
        LINKS.to_sql("links", connection, index=False)
        UNMATCHED.to_sql("unmatched", connection, index=False)
    sh(f"sqlite3 -header -{mode} db 'select * from links' > a")
    right("a --min-weight 0.5", STRONG)
    sh(f"sqlite3 -header -{mode} db 'select * from unmatched' > a")
    right("a", MATCHED)
    if mode != "json":
        sh(f"sqlite3 -header -{mode} -nullvalue NULL db 'select * from unmatched' > a")
        right("a", MATCHED)


def test_duckdb():
    links = duckdb.from_df(LINKS)
    Path("a").write_text(str(links.limit(15)))
    right("a", components(LINKS[:15][["kept", "gone"]].values))
    Path("a").write_text(str(links.union(links)))
    refused("a", "export the table as CSV")


def test_spark():
    os.environ["SPARK_LOCAL_IP"] = "127.0.0.1"
    settings = {"spark.driver.host": "127.0.0.1", "spark.ui.enabled": "false"}
    with SparkSession.builder.master("local[2]").config(map=settings).getOrCreate() as spark:
        links = spark.createDataFrame(LINKS.values.tolist(), list(LINKS)).repartition(3)
        folder = Path.cwd()
        links.write.csv(str(folder / "headed"), header=True, compression="gzip")
        links.write.csv(str(folder / "bare"))
        links.write.json(str(folder / "json"))
        links.write.parquet(str(folder / "parquet"))
        Path("shown").write_text(links._show_string(100))
        Path("top").write_text(links._show_string())
    for path in ("headed", "bare", "json", "parquet", "shown"):
        right(f"{path} --min-weight 0.5", STRONG)
    refused("top", "only showing top 20 rows")


def test_networkx():
    graph = nx.MultiGraph()
    for agree, *ends in LINKS.replace(" ", "", regex=True).values:
        graph.add_edge(*ends, kind="a, b", weight=np.float64(agree))
    strong = components([ends for *ends, w in graph.edges(data="weight") if w >= 0.5], graph)
    nx.write_edgelist(graph, "a"), nx.write_weighted_edgelist(graph, "b")
    nx.to_pandas_edgelist(graph).to_csv("c")
    for path in "abc":
        right(f"{path} --min-weight 0.5", strong)
    nx.write_adjlist(graph, "a")
    advised("a", "--format groups", components(graph.edges()))
    nx.write_graphml(graph, "a")
    refused("a", "GraphML")


def test_osmnx():
    graph = nx.MultiDiGraph(nx.path_graph([70, 40, 90, 10]), crs="epsg:4326")
    for node in graph:
        graph.nodes[node].update(x=node / 1000, y=0.0)
    for *_, data in graph.edges(data=True):
        data.update(osmid=5, oneway=False, lanes=2)
    edges = osmnx.graph_to_gdfs(osmnx.distance.add_edge_lengths(graph), nodes=False)
    edges.to_csv("a.csv"), edges.to_parquet("a.parquet")
    for path in ("a.csv", "a.parquet"):
        right(f"{path} --max-weight 4000", [["10"], ["40", "70"], ["90"]])
