"""The errors that no one run of rows can show.

Spark finds a few IDs that may bear one out. The kernel then reads those, and raises it.
"""

import pickle
from dataclasses import dataclass, replace
from functools import reduce

import pyarrow as pa
from pyspark.sql import DataFrame
from pyspark.sql import functions as F

from .._request import Request
from . import _ids, _tasks
from ._reading import Input, numbered

# More than there are markers for no value, which any number of datasets may share.
_WITNESSES = 100


@dataclass
class Report:
    """What the cells of all runs have shown."""

    facts: list[str]
    has_other_forms: bool
    # One for each run with links, which is empty if its weights fit the cut.
    cut_stops: set[str]

    @classmethod
    def of(cls, rows: DataFrame) -> "Report":
        reports = rows.where("id is null").groupBy(rows.columns[1]).count().collect()
        # It can matter that two runs saw the same.
        found = [pickle.loads(report) for report, count in reports for _ in range(min(count, 2))]
        facts = _tasks.sum_of(sorted(facts for facts, _, _ in found))
        stops = {stop for _, _, stop in found if stop is not None}
        return cls([facts], any(has_other_forms for _, has_other_forms, _ in found), stops)


def cells(rows: DataFrame, first: Input) -> Report:
    """Adds up what the tasks saw in the cells that these `rows` were read from."""
    report = Report.of(rows)
    with _tasks.plain_errors():
        first.reader.job.kernel(replace(first.reader.on_no_rows(), facts=report.facts))
    if report.cut_stops and all(report.cut_stops):
        raise ValueError(min(report.cut_stops))
    return report


def pair_cells(rows: DataFrame, name: str) -> None:
    """Likewise for a table of pairs."""
    try:
        _tasks.sum_of(Report.of(rows).facts, is_part=False)
    except ValueError as error:
        raise ValueError(f"{name}: {error}") from None


def forms(ids: DataFrame) -> None:
    """Looks for two Unicode forms of one ID."""
    accented = ids.select("id").where(F.col("id").cast("string").rlike(r"[^\x00-\x7f]"))
    twins = _spans(accented.mapInArrow(_tasks.compose, _tasks.PAIRS), ["label"], "id")
    for _, a, b in twins.limit(1).collect():
        _read({"source": [a], "target": [b]})


def kinds(links: Input, most: int) -> None:
    """Looks for an integer at both ends."""

    def without(end: int) -> DataFrame:
        blank = F.lit(None).cast(links.df.schema[end].dataType)
        alone = replace(links, df=numbered(links.df).withColumn(f"c{end}", blank))
        ids = _ids.ordered(alone.read(most).select("id").dropna())
        return ids.where(F.substring("key", 1, 1) == F.lit(b"\0")).select("id")

    both = without(links.ids[0]).intersect(without(links.ids[1]))
    for (shared,) in both.orderBy("id").limit(1).collect():
        _read({links.df.columns[end]: [shared] for end in links.ids})


def datasets(inputs: list[Input], request: Request) -> None:
    """Looks for an ID that two datasets have."""

    def records(it: Input, end: int) -> DataFrame:
        columns = it.ids[end], it.datasets[end]
        cells = [_ids.as_bytes(F.col(f"c{i}"), it.df.schema[i].dataType) for i in columns]
        side = F.lit(end if request.options.get("bipartite") else 0)
        return numbered(it.df).select(side, *cells).toDF("side", "id", "dataset")

    placed = [it for it in inputs[: 1 if request.options.get("bipartite") else 2] if it.datasets]
    ends = [records(it, end) for it in placed for end in range(len(it.ids))]
    named = reduce(lambda a, b: a.union(b), ends).where("id is not null")
    spans = _spans(named, ["id", "side"], "dataset").limit(
        _WITNESSES + len(request.options["null"])
    )
    for shared, _, a, b in spans.collect():
        names = ["unique_id_l", "source_dataset_l", "unique_id_r", "source_dataset_r"]
        _read(dict(zip(names, [[shared], [a], [shared], [b]], strict=True)), request)


def _spans(df: DataFrame, keys: list[str], column: str) -> DataFrame:
    """The keys that have several values in a column, in order, each with two of those."""
    extremes = F.min(column).alias("a"), F.max(column).alias("b")
    return df.groupBy(keys).agg(*extremes).where("a != b").orderBy(*keys)


def _read(columns: dict[str, list[bytes]], request: Request | None = None) -> None:
    texts = {name: [cell.decode(errors="replace") for cell in it] for name, it in columns.items()}
    options = {"null": request.options["null"] if request else []}
    _tasks.COMPONENTS.run(Request(options), {"links": pa.table(texts)})
