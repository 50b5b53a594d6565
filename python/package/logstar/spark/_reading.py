"""From a caller's DataFrames to the first rows of `id` and `label`.

The driver has the kernel judge a sample, and sends that sample to each task. So every run of
rows is read as the whole would be on one machine.
"""

from dataclasses import dataclass
from functools import partial, reduce

import pyarrow as pa
from pyspark.sql import DataFrame, types
from pyspark.sql import functions as F

from .. import _native, _samples
from .._request import Request
from . import _tasks
from ._tasks import Reader, Run

_JUDGED = (
    types.NumericType,
    types.StringType,
    types.BinaryType,
    types.BooleanType,
    types.NullType,
)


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


def plan(request: Request, frames: list[DataFrame]) -> tuple[list[Input], "_native.Notes"]:
    """How to read the links and any nodes, and what their samples show."""

    def nulls(df: DataFrame, used: list[int]) -> pa.Table:
        """One row, so that a type which cannot be read is an error here and now."""
        kinds = _take(df, used).limit(0).toArrow().schema.types
        return pa.table([pa.nulls(1, kind) for kind in kinds], [df.columns[i] for i in used])

    samples = [sample(df) for df in frames]
    runs = [Run(top, partial(nulls, df)) for top, df in zip(samples, frames, strict=True)]
    _, notes = _tasks.components(request, *runs, is_part=True)
    used = [list(run.taken) for run in runs]
    chosen = zip(frames, notes["ids"], notes["datasets"], strict=True)
    inputs = [
        Input(df, Reader(request, samples[: i + 1], used[i]), ids, datasets)
        for i, (df, ids, datasets) in enumerate(chosen)
    ]
    return inputs, notes


def summarize(inputs: list[Input], most: int) -> DataFrame:
    """Rows with no `id` are for `_checks`."""
    tasks = [partial(_tasks.summarize, most=most, reader=it.reader) for it in inputs]
    parts = [
        _take(it.df, it.reader.used).mapInArrow(task, _tasks.PAIRS)
        for it, task in zip(inputs, tasks, strict=True)
    ]
    return reduce(lambda a, b: a.union(b), parts)


def _take(df: DataFrame, columns: list[int]) -> DataFrame:
    return numbered(df).select([f"c{column}" for column in columns])
