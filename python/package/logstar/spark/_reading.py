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


def frames(links: DataFrame, **others: DataFrame | None) -> dict[str, DataFrame]:
    """Those that were given, by name."""
    given = {"links": links} | {name: it for name, it in others.items() if it is not None}
    for frame in given.values():
        if not isinstance(frame, DataFrame):
            raise TypeError(f"a Spark DataFrame is needed, not {type(frame).__name__}")
    return given


def numbered(df: DataFrame) -> DataFrame:
    """Columns go by position, since a name may be repeated or have a dot in it."""
    return df.toDF(*(f"c{position}" for position in range(len(df.columns))))


def plan(
    job: Job, request: Request, frames: dict[str, DataFrame]
) -> tuple[list[Input], "_native.Notes"]:
    """How to read the links and any nodes, and what their samples show."""
    runs = {name: _trial(df) for name, df in frames.items()}
    _, notes = job.run(replace(request, is_part=True), runs)
    inputs, samples = [], {}
    for (name, df), ids, datasets in zip(
        frames.items(), notes["ids"], notes["datasets"], strict=True
    ):
        samples[name] = runs[name].first
        # The columns that rules name are those of the nodes.
        own = request if name == "nodes" else _tasks.without_columns(request)
        inputs.append(
            Input(df, Reader(job, own, dict(samples), list(runs[name].taken)), ids, datasets)
        )
    return inputs, notes


def pairs(name: str, df: DataFrame, links: Input, facts: list[str], most: int) -> DataFrame:
    """`apart` or `verdicts`, read beside links that have shown these `facts`."""
    run, (request, samples) = _trial(df), (links.reader.request, links.reader.samples)
    request = replace(request, facts=facts)
    _tasks.SPELL.run(
        replace(request, is_part=True), {"links": Run.empty(samples["links"]), name: run}
    )
    reader = Reader(_tasks.SPELL, request, samples | {name: run.first}, list(run.taken))
    task = partial(_tasks.spell, most=most, reader=reader)
    return _take(df, reader.used).mapInArrow(task, reader.job.schema)


def id_type(inputs: list[Input]) -> types.DataType:
    """That of the IDs in a result."""
    kinds = {it.df.schema[column].dataType for it in inputs for column in it.ids}
    return types.StringType() if inputs[0].reader.request.has_prefixes() else _ids.id_type(kinds)


def _trial(df: DataFrame) -> Run:
    """With one row of nulls, so that a type which cannot be read is an error here and now."""

    def nulls(used: list[int]) -> pa.Table:
        kinds = _take(df, used).limit(0).toArrow().schema.types
        return pa.table([pa.nulls(1, kind) for kind in kinds], [df.columns[i] for i in used])

    columns = [
        F.col(field.name) if isinstance(field.dataType, _JUDGED) else F.lit(None).cast("date")
        for field in numbered(df).schema
    ]
    top = numbered(numbered(df).select(columns)).limit(_samples.ROWS).toArrow()
    return Run(top.rename_columns(df.columns).combine_chunks(), nulls)


def _take(df: DataFrame, columns: list[int]) -> DataFrame:
    return numbered(df).select([f"c{column}" for column in columns])
