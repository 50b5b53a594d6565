"""From a caller's DataFrames to the first rows of `id` and `label`.

The driver has the kernel judge a sample, and sends that sample to each task. So every run of
rows is read as the whole would be on one machine. What no one run can show, the driver checks.
"""

import pickle
from dataclasses import dataclass
from functools import partial, reduce

import pyarrow as pa
from pyspark.sql import DataFrame, types
from pyspark.sql import functions as F

from .. import _samples
from .._request import Request
from . import _ids, _tasks
from ._tasks import Reader, Run

_JUDGED = (
    types.NumericType,
    types.StringType,
    types.BinaryType,
    types.BooleanType,
    types.NullType,
)
# A marker that links two others in no one run is in few rows, and so in few reports.
_MOST_REPORTS = 1000


@dataclass
class Input:
    """Links or nodes, and how their tasks read them."""

    df: DataFrame
    reader: Reader
    ids: list[int]
    datasets: list[int]

    def kinds(self) -> set[types.DataType]:
        return {self.df.schema[column].dataType for column in self.ids}


def numbered(df: DataFrame) -> DataFrame:
    """Columns go by position, since a name may be repeated or have a dot in it."""
    return df.toDF(*(f"c{position}" for position in range(len(df.columns))))


def sample(df: DataFrame) -> pa.Table:
    columns = [
        F.col(field.name) if isinstance(field.dataType, _JUDGED) else F.lit(None).cast("date")
        for field in numbered(df).schema
    ]
    top = numbered(numbered(df).select(columns)).limit(_samples.ROWS).toArrow()
    return top.rename_columns(df.columns).combine_chunks()


def plan(request: Request, frames: list[DataFrame]) -> tuple[list[Input], list[str]]:
    """How to read the links and any nodes, and the doubts that their samples raise."""

    def nulls(df: DataFrame, used: list[int]) -> pa.Table:
        """One row, so that a type which cannot be read is an error here and now."""
        kinds = _take(df, used).limit(0).toArrow().schema.types
        return pa.table([pa.nulls(1, kind) for kind in kinds], [df.columns[i] for i in used])

    samples = [sample(df) for df in frames]
    runs = [Run(top, partial(nulls, df)) for top, df in zip(samples, frames, strict=True)]
    _, notes = _tasks.components(request, *runs)
    used = [list(run.taken) for run in runs]
    chosen = zip(frames, notes["ids"], notes["datasets"], strict=True)
    inputs = [
        Input(df, Reader(request, samples[: i + 1], used[i], ids), ids, datasets)
        for i, (df, ids, datasets) in enumerate(chosen)
    ]
    if inputs[0].datasets and not request.has_datasets():
        _refuse_shared_ids(inputs, request)
    return inputs, notes["warnings"]


def summarize(inputs: list[Input], most: int) -> DataFrame:
    """Rows with no `id` are for `doubts`."""
    tasks = [partial(_tasks.summarize, most=most, reader=it.reader) for it in inputs]
    parts = [
        _take(it.df, it.reader.used).mapInArrow(task, _tasks.PAIRS)
        for it, task in zip(inputs, tasks, strict=True)
    ]
    return reduce(lambda a, b: a.union(b), parts)


def doubts(rows: DataFrame, links: Reader) -> list[str]:
    """Those of the tasks, and those that their suspect rows raise together."""
    reports = rows.where("id is null").select("label").distinct().limit(_MOST_REPORTS).collect()
    found, suspects = [], []
    for (report,) in reports:
        warnings, suspect = pickle.loads(report)
        found += warnings
        suspects += suspect
    if suspects:
        found += links.read(pa.Table.from_batches(suspects))[1]
    return found


def _take(df: DataFrame, columns: list[int]) -> DataFrame:
    return numbered(df).select([f"c{column}" for column in columns])


def _refuse_shared_ids(inputs: list[Input], request: Request) -> None:
    """Finds an ID that two datasets have, if there is one, and shows it to the kernel."""

    def records(it: Input, end: int) -> DataFrame:
        columns = it.ids[end], it.datasets[end]
        cells = [_ids.as_bytes(F.col(f"c{i}"), it.df.schema[i].dataType) for i in columns]
        side = F.lit(end if request.bipartite else 0)
        return numbered(it.df).select(side, *cells).toDF("side", "id", "dataset")

    placed = [it for it in inputs[: 1 if request.bipartite else 2] if it.datasets]
    ends = [records(it, end) for it in placed for end in range(len(it.ids))]
    markers = ["", *request.null, *([] if request.verbatim else ["\\N"])]
    named = reduce(lambda a, b: a.union(b), ends).where(~F.col("id").cast("string").isin(markers))
    extremes = F.min("dataset").alias("a"), F.max("dataset").alias("b")
    spans = named.groupBy("id", "side").agg(*extremes).where("a != b")
    for shared, _, a, b in spans.orderBy("id").limit(1).collect():
        names = ["unique_id_l", "source_dataset_l", "unique_id_r", "source_dataset_r"]
        witness = pa.table([[bytes(cell)] for cell in (shared, a, shared, b)], names)
        _tasks.components(Request(None, verbatim=True), witness)
