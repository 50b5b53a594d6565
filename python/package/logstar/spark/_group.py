"""`group`: shared values become links, and then the rounds follow."""

import itertools
from collections.abc import Iterable
from typing import Any, Unpack

from pyspark.sql import DataFrame, Window
from pyspark.sql import functions as F

from .. import _native
from .._request import CellOptions, Column, flag_of, positive, request_of, texts
from . import _ids, _inputs, _reading, _tasks
from ._reading import Input
from ._rounds import RoundOptions, Solver

# The holders of one value are dealt into shares by their IDs, so many for each task.
_SHARES_A_TASK = 8
_VALUE = ["key", "other"]
_SHARE = [*_VALUE, "share"]


class GroupOptions(CellOptions, RoundOptions, total=False):
    """Those of `group`."""


def group(
    df: DataFrame,
    by: str | Iterable[str],
    *,
    id: Column = None,
    max_shared: int | None = None,
    datasets: bool = False,
    links: bool = False,
    **options: Unpack[GroupOptions],
) -> Any:
    """Cluster the records that share a value: the rows of `logstar.group`, in no order.

    However many rows hold one value, they are spread over all tasks.

    Args:
        df: The records.
        by, id, max_shared, datasets: As for `logstar.group`.
        links: Also return `source`, `target` and `by`, from one holder of each value to each other.
        options: `null`, `verbatim` and `strict`, and those for the rounds of `components`.

    Returns:
        A DataFrame, or with `links` a tuple of two.
    """
    _reading.require_frames(df)
    keys, most = texts(by), positive("max_shared", max_shared)
    given: dict[str, Any] = dict(options)
    solver, request = Solver(df, given), request_of(df.columns, given, CellOptions)
    request.options.update(id=flag_of(id, df.columns), datasets=datasets, by=keys)
    read = _inputs.read(_tasks.GROUP, request, df, None, solver)
    records, values = (read.rows.where(F.col("kind") == kind) for kind in ("node", "value"))
    count = values.count()
    if not count and not records.isEmpty():
        fact = f'by="{keys[0]}" joins nothing, since no row has a value there'
        raise ValueError(f"{fact}; see that it names the right column")

    tasks = solver.tasks(count)
    with solver.width(tasks):
        share = F.pmod(F.xxhash64("id"), F.lit(_SHARES_A_TASK * tasks))
        dealt = values.withColumn("share", share).repartition(tasks, *_SHARE)
        holders = dealt.dropDuplicates([*_SHARE, "id"])
        shares = solver.cut(_shares(holders, most))
        _check_placeholders(shares, records, read.inputs[0])
        joined = holders.join(shares.hint("merge"), _SHARE).where("id != first")
        found = solver.cut(joined.select("first", "id", "key"))

    pairs = found.select("first", "id").union(records.select("id", "id"))
    kind = _reading.id_type(read.inputs)
    clusters = _ids.clusters(solver.solve(solver.cut(solver.summarize(pairs))), kind)
    if not links:
        return clusters
    ends = [_ids.typed(F.col(name), kind) for name in ("first", "id")]
    names = F.array(*map(F.lit, keys))[F.col("key")]
    return clusters, found.distinct().select(*ends, names).toDF("source", "target", "by")


def _shares(holders: DataFrame, most: int | None) -> DataFrame:
    """Those of the values that join records, with the `total` of their holders, and the `first`."""
    own = F.count("*").alias("count"), F.min("id").alias("least"), F.max("weight").alias("doubt")
    value = Window.partitionBy(_VALUE)
    total, first = F.sum("count").over(value), F.min("least").over(value)
    shares = holders.groupBy(_SHARE).agg(*own).withColumns({"total": total, "first": first})
    joins = F.col("total") > 1 if most is None else F.col("total").between(2, most)
    return shares.where(joins).select(*_SHARE, "total", "first", "doubt")


def _check_placeholders(shares: DataFrame, records: DataFrame, table: Input) -> None:
    """The kernel has marked the values that look like one, and now judges them by their counts."""
    doubtful = shares.where("doubt = 1").select(*_VALUE, "total").distinct()
    if doubtful.isEmpty():
        return
    count, request = records.select("id").distinct().count(), table.reader.on_no_rows()
    worst_first = doubtful.orderBy("key", F.desc("total"), F.desc("other")).toLocalIterator()
    while some := list(itertools.islice(worst_first, 10_000)):
        with _tasks.plain_errors():
            _native.check_shared(request, [(key, bytes(it), n) for key, it, n in some], count)
