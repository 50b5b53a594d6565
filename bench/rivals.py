"""Other ways to do the main job. Each gives the numbers of IDs and components, and its seconds.

Start-up, imports and compiling are not counted, and none has to find smallest IDs.
"""

import time
from collections.abc import Callable
from typing import Any

Answer = tuple[int, int, float]


def _write(table: Any, out: str) -> None:
    if out.endswith(".parquet"):
        table.write_parquet(out)
    else:
        table.write_csv(out, compression="gzip" if out.endswith(".gz") else "uncompressed")


def scipy(path: str, job: str, out: str) -> Answer:
    """Reads and numbers IDs with pyarrow, solves with scipy and writes with polars."""
    import numpy as np
    import polars as pl
    import pyarrow as pa
    import pyarrow.csv
    import pyarrow.parquet
    from scipy.sparse import coo_array, csgraph

    start = time.perf_counter()
    wanted = ["source", "target"] + (["weight"] if job == "mst" else [])
    if path.endswith(".parquet"):
        table = pyarrow.parquet.read_table(path, columns=wanted)
    else:
        options = pyarrow.csv.ConvertOptions(include_columns=wanted)
        table = pyarrow.csv.read_csv(path, convert_options=options)
    coded = pa.chunked_array(table[0].chunks + table[1].chunks).dictionary_encode()
    codes = np.concatenate([chunk.indices.to_numpy() for chunk in coded.chunks])
    names = pl.Series(coded.chunks[-1].dictionary)
    ends, shape = (codes[: len(table)], codes[len(table) :]), (len(names), len(names))
    if job == "mst":
        # scipy drops zeros and adds up repeats, so only its counts can be compared.
        graph = coo_array((table[2].to_numpy() + 1, ends), shape=shape)
        forest = csgraph.minimum_spanning_tree(graph).tocoo()
        components = len(names) - forest.nnz
        rows = [names.gather(forest.row), names.gather(forest.col), pl.Series(forest.data)]
    else:
        graph = coo_array((np.ones(len(table), bool), ends), shape=shape)
        components, labels = csgraph.connected_components(graph, directed=False)
        rows = [names, pl.Series(labels)]
    _write(pl.DataFrame({str(i): column for i, column in enumerate(rows)}), out)
    return len(names), int(components), time.perf_counter() - start


def _unite(sources: Any, targets: Any, parents: Any) -> None:
    """Path halving, with each set under its lowest number."""
    for link in range(len(sources)):
        a, b = sources[link], targets[link]
        while a != parents[a]:
            parents[a] = parents[parents[a]]
            a = parents[a]
        while b != parents[b]:
            parents[b] = parents[parents[b]]
            b = parents[b]
        parents[max(a, b)] = min(a, b)
    for node in range(len(parents)):
        parents[node] = parents[parents[node]]


def numba(path: str, job: str, out: str) -> Answer:
    """Numbers both columns in one Categorical of polars, and unites them in compiled Python."""
    import numpy as np
    import polars as pl
    from numba import njit

    if job != "components":
        raise SystemExit("this rival finds only components")
    unite, none = njit(_unite), pl.Series([0], dtype=pl.UInt32).to_numpy()
    unite(none, none, np.zeros(1, np.uint32))

    start, categories = time.perf_counter(), pl.Categories("ids")
    scan = pl.scan_parquet(path) if path.endswith(".parquet") else pl.scan_csv(path)
    ends = pl.col("source", "target").cast(pl.String).cast(pl.Categorical(categories))
    table = scan.select(ends).collect(engine="streaming")
    sources, targets = (column.to_physical().to_numpy() for column in table)
    is_used = np.zeros(max(sources.max(), targets.max()) + 1, bool)
    is_used[sources] = is_used[targets] = True
    parents, ids = np.arange(len(is_used), dtype=np.uint32), np.flatnonzero(is_used)
    unite(sources, targets, parents)
    names = categories.to_series().gather(ids)
    _write(pl.DataFrame({"id": names, "component": parents[ids]}), out)
    return len(ids), int((parents[ids] == ids).sum()), time.perf_counter() - start


def splink(path: str, job: str, out: str) -> Answer:
    """Splink's own clustering, in DuckDB."""
    import duckdb
    from splink import DuckDBAPI
    from splink.clustering import cluster_pairwise_predictions_at_threshold as cluster

    if job != "components":
        raise SystemExit("this rival finds only components")
    start, connection = time.perf_counter(), duckdb.connect()
    connection.execute(
        "create table edges as select source id_l, target id_r from query_table(?)", [path]
    )
    connection.execute(
        "create table nodes as select id_l id from edges union select id_r from edges"
    )
    api = DuckDBAPI(connection)
    found = cluster(api.register("nodes"), api.register("edges"), api, "id").as_duckdbpyrelation()
    (found.write_parquet if out.endswith(".parquet") else found.write_csv)(out)
    seconds = time.perf_counter() - start
    ids, components = found.aggregate("count(*), count(distinct cluster_id)").fetchall()[0]
    return ids, components, seconds


RIVALS: dict[str, Callable[[str, str, str], Answer]] = {
    "scipy": scipy,
    "numba": numba,
    "splink": splink,
}
