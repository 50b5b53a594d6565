"""What one task does, through `mapInArrow`. IDs leave a task as bytes."""

import pickle
import unicodedata
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from typing import Any

import pyarrow as pa

from .. import _native
from .._request import Request
from .._tables import ArrowTable, Frame

Batches = Iterator[pa.RecordBatch]

PAIRS = "id binary, label binary"
CONTRACTED = f"{PAIRS}, is_member boolean, goes_on boolean"
_PAIRS = pa.schema({"id": pa.binary(), "label": pa.binary()})
_CONTRACTED = pa.schema([*_PAIRS, ("is_member", pa.bool_()), ("goes_on", pa.bool_())])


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


def components(
    request: Request, links: Any, nodes: Any = None, *, is_part: bool = False
) -> tuple[ArrowTable, "_native.Notes"]:
    """A part leaves in its notes what only all the rows can settle."""
    request = replace(request, links=links, nodes=nodes, options=request.options | {"threads": 1})
    try:
        return _native.components_of_part(request) if is_part else _native.components(request, None)
    except ValueError as error:
        # A row's place in its run would only mislead.
        name, cause = getattr(error, "_input", None), getattr(error, "_cause", error)
        raise ValueError(f"nodes: {cause}" if name == "nodes" else str(cause)) from None


@dataclass
class Reader:
    """Reads the `used` columns of the links, or with a second sample, of the nodes."""

    request: Request
    samples: list[pa.Table]
    used: list[int]

    def read(self, rows: pa.Table) -> tuple[ArrowTable, "_native.Notes"]:
        *links, own = self.samples
        rows = rows.rename_columns([own.column_names[column] for column in self.used])
        runs = [*map(Run.empty, links), Run(own, lambda _: rows)]
        return components(self.request, *runs, is_part=True)


def summarize(batches: Batches, most: int, reader: Reader) -> Batches:
    """Replace each run of `most` links by its IDs and their smallest companions.

    Each adds a row with no `id`, which tells the driver what its cells showed.
    """
    for links in _runs(batches, most):
        result, notes = reader.read(links)
        yield from _batches(result, _PAIRS)
        report = pickle.dumps((notes["facts"], notes["has_other_forms"]))
        yield pa.record_batch([[None], [report]], schema=_PAIRS)


def compose(batches: Batches) -> Batches:
    """Label each ID with its composed form in Unicode."""
    for batch in batches:
        texts = (it.decode(errors="surrogateescape") for it in batch["id"].to_pylist())
        forms = [unicodedata.normalize("NFC", it).encode(errors="surrogateescape") for it in texts]
        yield pa.record_batch([batch["id"].cast(pa.binary()), forms], schema=_PAIRS)


def order(batches: Batches) -> Batches:
    """Add each `id`'s `key`. Keys sort as IDs do, and an integer's starts with 0."""
    for batch in batches:
        keys = pa.array(_native.order_keys(batch["id"].to_pylist()), pa.binary())
        yield batch.append_column("key", keys)


def finish(batches: Batches) -> Batches:
    """The components of all the rows that are left."""
    if held := list(batches):
        yield from _batches(components(_OURS, pa.Table.from_batches(held))[0], _PAIRS)


def contract(batches: Batches, seed: int) -> Batches:
    """One round, on all the rows of some members."""
    if held := list(batches):
        request = replace(_OURS, links=pa.Table.from_batches(held))
        yield from _batches(_native.contract(request, seed)[0], _CONTRACTED)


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


def _batches(result: object, schema: pa.Schema) -> Batches:
    for batch in pa.RecordBatchReader.from_stream(result):
        yield batch.rename_columns(schema.names).cast(schema)
