"""What one task does, through `mapInArrow`. IDs leave a task as bytes."""

import contextlib
import pickle
import unicodedata
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, replace
from typing import Any

import pyarrow as pa
import pyarrow.compute as pc
from pyspark.sql import types
from pyspark.sql.pandas.types import to_arrow_schema

from .. import _native
from .._request import Request
from .._tables import Frame

Batches = Iterator[pa.RecordBatch]


def _schema(**columns: types.DataType) -> types.StructType:
    return types.StructType([types.StructField(*column) for column in columns.items()])


_BYTES, _TRUTH, _TEXT = types.BinaryType(), types.BooleanType(), types.StringType()
_REAL, _SOME_BYTES = types.DoubleType(), types.ArrayType(types.BinaryType())
PAIRS = _schema(id=_BYTES, label=_BYTES)
CONTRACTED = _schema(id=_BYTES, label=_BYTES, is_member=_TRUTH, goes_on=_TRUTH)
# The kernel's `part_rows.rs` has the kinds.
ROWS = _schema(id=_BYTES, other=_BYTES, weight=_REAL, kind=_TEXT, key=types.IntegerType())
# An `id` says only that the row is a pair.
SPELT = _schema(id=_BYTES, report=_BYTES, sources=_SOME_BYTES, targets=_SOME_BYTES, is_same=_TRUTH)
# A kind is `cluster`, `kept` or a rule. Or it is `used`, and the weight is a key that was.
RESOLVED = _schema(id=_BYTES, label=_BYTES, weight=_REAL, kind=_TEXT)

# For rows that tasks have written.
_OURS = Request({"source": 1, "target": 2, "verbatim": True, "threads": 1})


class Run(Frame):
    """Some rows of a DataFrame, judged by a sample of the whole."""

    def __init__(self, top: pa.Table, rows: Callable[[list[int]], pa.Table]) -> None:
        self.first, self.rows = top, rows

    @classmethod
    def empty(cls, top: pa.Table) -> "Run":
        return cls(top, top.slice(0, 0).select)

    def sample(self) -> pa.Table:
        return self.first

    def convert(self, columns: list[int]) -> pa.Table:
        return self.rows(columns)


@contextlib.contextmanager
def plain_errors() -> Iterator[None]:
    """A row's place in its run would only mislead."""
    try:
        yield
    except ValueError as error:
        name, cause = getattr(error, "_input", None), getattr(error, "_cause", error)
        raise ValueError(str(cause) if name in (None, "links") else f"{name}: {cause}") from None


@dataclass
class Job:
    """What reads a run, and the columns of its result."""

    kernel: Callable[[Request], tuple[Any, "_native.Notes"]]
    schema: types.StructType

    def run(self, request: Request, inputs: Mapping[str, Any]) -> tuple[Any, "_native.Notes"]:
        with plain_errors():
            return self.kernel(_with_inputs(request, inputs))


def _with_inputs(request: Request, inputs: Mapping[str, Any]) -> Request:
    beside, options = dict(inputs), request.options | {"threads": 1}
    links, nodes = beside.pop("links", []), beside.pop("nodes", None)
    return replace(request, options=options, links=links, nodes=nodes, beside=beside)


def without_columns(request: Request) -> Request:
    """For the links alone."""
    return replace(
        request, options=request.options | dict.fromkeys(["distinct", "agree", "prefer"])
    )


def _spell(request: Request) -> tuple[pa.Table, "_native.Notes"]:
    pairs, notes = _native.pairs_of_part(request)
    rows = [dict(zip(SPELT.names, (b"", None, *pair), strict=True)) for pair in pairs]
    return pa.Table.from_pylist(rows, to_arrow_schema(SPELT)), notes


# A native function cannot be sent to a task, but one that calls it can.
COMPONENTS = Job(lambda request: _native.components(request, None), PAIRS)
GROUP = Job(lambda request: _native.values_of_part(request), ROWS)
RESOLVE = Job(lambda request: _native.case_of_part(request), ROWS)
SPELL = Job(_spell, SPELT)


@dataclass
class Reader:
    """Reads the `used` columns of the last input that it has a sample of, beside the others."""

    job: Job
    request: Request
    samples: dict[str, pa.Table]
    used: list[int]

    def read(self, rows: pa.Table) -> tuple[Any, "_native.Notes"]:
        *_, (name, top) = self.samples.items()
        rows = rows.rename_columns([top.column_names[column] for column in self.used])
        runs = self.no_rows() | {name: Run(top, lambda _: rows)}
        return self.job.run(replace(self.request, is_part=True), runs)

    def no_rows(self) -> dict[str, Run]:
        return {name: Run.empty(top) for name, top in self.samples.items()}

    def on_no_rows(self) -> Request:
        return _with_inputs(self.request, self.no_rows())


def read(batches: Batches, most: int, reader: Reader) -> Batches:
    """Each run of `most` rows adds one with no `id`, which tells the driver of its cells."""
    schema = reader.job.schema
    for rows in _runs(batches, most):
        result, notes = reader.read(rows)
        yield from _batches(result, schema)
        report = pickle.dumps((notes["facts"], notes["has_other_forms"], notes["cut_stop"]))
        yield pa.RecordBatch.from_pylist([{schema.names[1]: report}], to_arrow_schema(schema))


def sum_of(facts: list[str], is_part: bool = True) -> str:
    """Fails if they call for a stop. Some do only when they are those of all the parts."""
    request = replace(_OURS, facts=facts, is_part=is_part)
    nothing = Run.empty(to_arrow_schema(PAIRS).empty_table())
    return COMPONENTS.run(request, {"links": nothing})[1]["facts"]


def summarize(batches: Batches, most: int) -> Batches:
    """Replace each run of `most` links by its IDs and their smallest companions."""
    for links in _runs(batches, most):
        yield from finish(iter(links.to_batches()))


def compose(batches: Batches) -> Batches:
    """Label each ID with its composed form in Unicode."""
    for batch in batches:
        texts = (it.decode(errors="surrogateescape") for it in batch["id"].to_pylist())
        forms = [unicodedata.normalize("NFC", it).encode(errors="surrogateescape") for it in texts]
        yield pa.record_batch([batch["id"].cast(pa.binary()), forms], to_arrow_schema(PAIRS))


def order(batches: Batches) -> Batches:
    """Add each `id`'s `key`. Keys sort as IDs do, and an integer's starts with 0."""
    for batch in batches:
        keys = pa.array(_native.order_keys(batch["id"].to_pylist()), pa.binary())
        yield batch.append_column("key", keys)


def finish(batches: Batches) -> Batches:
    """The components of all the rows that are left."""
    if held := list(batches):
        yield from _batches(COMPONENTS.run(_OURS, {"links": pa.Table.from_batches(held)})[0], PAIRS)


def contract(batches: Batches, seed: int) -> Batches:
    """One round, on all the rows of some members."""
    if held := list(batches):
        request = replace(_OURS, links=pa.Table.from_batches(held))
        yield from _batches(_native.contract(request, seed)[0], CONTRACTED)


@dataclass
class Batch:
    """How to resolve some whole components, and which of their links to list."""

    request: Request
    sides: list[str] | None
    kept: bool
    refused: bool

    def resolve(self, rows: pa.Table) -> Batches:
        wide = [pa.large_binary(), pa.large_binary(), pa.float64(), pa.string(), pa.int32()]
        rows = rows.select(ROWS.names).cast(pa.schema(zip(ROWS.names, wide, strict=True)))
        with plain_errors():
            request = _with_inputs(self.request, {})
            streams, are_used = _native.resolve_rows(request, rows, self.sides, self.refused)
        clusters, kept, refused = map(pa.table, streams)
        clusters = clusters.append_column("weight", pa.nulls(len(clusters), pa.float64()))
        for kind, table in [("cluster", clusters), *[("kept", kept)] * self.kept]:
            yield from _batches(table.append_column("kind", pa.repeat(kind, len(table))), RESOLVED)
        yield from _batches(refused, RESOLVED)
        used = [{"weight": key, "kind": "used"} for key, it in enumerate(are_used) if it]
        yield pa.RecordBatch.from_pylist(used, to_arrow_schema(RESOLVED))


def resolve(batches: Batches, most: int, batch: Batch) -> Batches:
    """Takes rows in the order of their `label`, and holds `most` of them and one more component."""
    held: list[pa.Table] = []
    for rows in _runs(batches, most):
        # Those of the last component may go on in the next run.
        whole = pc.index(rows["label"], rows["label"][-1]).as_py()
        if whole or held and held[-1]["label"][-1] != rows["label"][0]:
            yield from batch.resolve(pa.concat_tables([*held, rows[:whole]]))
            held = []
        held.append(rows[whole:])
    if held:
        yield from batch.resolve(pa.concat_tables(held))


def _runs(batches: Batches, most: int) -> Iterator[pa.Table]:
    held: list[pa.RecordBatch] = []
    count = 0
    for batch in batches:
        while count + len(batch) >= most:
            yield pa.Table.from_batches([*held, batch[: most - count]])
            batch, held, count = batch[most - count :], [], 0
        held.append(batch)
        count += len(batch)
    if count:
        yield pa.Table.from_batches(held)


def _batches(result: object, schema: types.StructType) -> Batches:
    for batch in pa.RecordBatchReader.from_stream(result):
        yield batch.rename_columns(schema.names).cast(to_arrow_schema(schema))
