"""From a caller's DataFrames to the first rows of ours.

The driver has the kernel judge a sample, and sends that sample to each task. So every run of
rows is read as the whole would be on one machine.
"""

from dataclasses import dataclass, replace
from functools import partial

import pyarrow as pa
from pyspark.sql import DataFrame, types
from pyspark.sql import functions as F

from .. import _native, _samples
from .._request import Request
from . import _ids, _tasks
from ._tasks import Job, Reader, Run

_JUDGED = (
    types.NumericType,
    types.StringType,
    types.BinaryType,
    types.BooleanType,
    types.NullType,
    types.DateType,
    types.TimestampType,
    types.TimestampNTZType,
)


@dataclass
class Input:
    """Links or records, and how their tasks read them."""

    df: DataFrame
    reader: Reader
    ids: list[int]
    datasets: list[int]

    def read(self, most: int) -> DataFrame:
        """In runs of `most` rows. Those of the result with no `id` are for `_checks`."""
        task = partial(_tasks.read, most=most, reader=self.reader)
        return _take(self.df, self.reader.used).mapInArrow(task, self.reader.job.schema)


def require_frames(*given: object) -> None:
    for frame in given:
        if frame is not None and not isinstance(frame, DataFrame):
            raise TypeError(f"a Spark DataFrame is needed, not {type(frame).__name__}")


def numbered(df: DataFrame) -> DataFrame:
    """Columns go by position, since a name may be repeated or have a dot in it."""
    return df.toDF(*(f"c{position}" for position in range(len(df.columns))))


def plan(
    job: Job, request: Request, name: str, trial: "Trial", links: Input | None = None
) -> tuple[Input, "_native.Notes"]:
    """How to read an input, beside any links, and what its sample shows."""
    samples = links.reader.samples if links else {}
    runs = {own: Run.empty(top) for own, top in samples.items()} | {name: trial}
    _, notes = job.run(replace(request, is_part=True), runs)
    reader = Reader(job, request, samples | {name: trial.first}, list(trial.taken))
    return Input(trial.df, reader, notes["ids"][-1], notes["datasets"][-1]), notes


def id_type(inputs: list[Input]) -> types.DataType:
    """That of the IDs in a result."""
    kinds = {it.df.schema[column].dataType for it in inputs for column in it.ids}
    return types.StringType() if inputs[0].reader.request.has_prefixes() else _ids.id_type(kinds)


class Trial(Run):
    """A sample and one row of nulls, so that a type which cannot be read is an error at once."""

    def __init__(self, df: DataFrame) -> None:
        columns = [
            F.col(field.name) if isinstance(field.dataType, _JUDGED) else F.lit(None).cast("date")
            for field in numbered(df).schema
        ]
        top = numbered(numbered(df).select(columns)).limit(_samples.ROWS).toArrow()
        super().__init__(top.rename_columns(df.columns).combine_chunks(), self.nulls)
        self.df = df

    def nulls(self, used: list[int]) -> pa.Table:
        kinds = _take(self.df, used).limit(0).toArrow().schema.types
        return pa.table([pa.nulls(1, kind) for kind in kinds], [self.df.columns[i] for i in used])


def _take(df: DataFrame, columns: list[int]) -> DataFrame:
    return numbered(df).select([f"c{column}" for column in columns])
