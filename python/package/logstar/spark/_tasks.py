"""What one task does, through `mapInArrow`. IDs leave a task as bytes."""

import pickle
import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from functools import reduce
from typing import Any

import pyarrow as pa
import pyarrow.compute as pc

from .. import _native
from .._request import Request
from .._tables import ArrowTable, Frame

Batches = Iterator[pa.RecordBatch]

PAIRS = "id binary, label binary"
CONTRACTED = f"{PAIRS}, is_member boolean, goes_on boolean"
_PAIRS = pa.schema({"id": pa.binary(), "label": pa.binary()})
_CONTRACTED = pa.schema([*_PAIRS, ("is_member", pa.bool_()), ("goes_on", pa.bool_())])


# For rows that tasks have written.
_OURS = Request(None, None, "1", "2", verbatim=True, threads=1)


class Run(Frame):
    """Some rows of a DataFrame, judged by a sample of the whole."""

    def __init__(self, top: pa.Table, rows: Callable[[list[int]], pa.Table]) -> None:
        self.first, self.rows = top, rows

    def sample(self) -> pa.Table:
        return self.first

    def convert(self, columns: list[int]) -> pa.Table:
        return self.rows(columns)


def components(
    request: Request, links: Any, nodes: Any = None
) -> tuple[ArrowTable, "_native.Notes"]:
    try:
        return _native.components(replace(request, links=links, nodes=nodes, threads=1), False)
    except ValueError as error:
        # A row's place in its run would only mislead.
        raise ValueError(re.sub(r"^links: (row \d+, )?", "", str(error))) from None


@dataclass
class Reader:
    """Reads the `used` columns of the links, or with a second sample, of the nodes."""

    request: Request
    samples: list[pa.Table]
    used: list[int]
    ids: list[int]

    def read(self, rows: pa.Table) -> tuple[ArrowTable, list[str]]:
        *links, own = self.samples
        rows = rows.rename_columns([own.column_names[column] for column in self.used])
        runs = [*(Run(top, top.slice(0, 0).select) for top in links), Run(own, lambda _: rows)]
        result, notes = components(self.request, *runs)
        return result, notes["warnings"]

    def suspects(self, rows: pa.Table) -> list[pa.RecordBatch]:
        """The first rows with an end like `NULL`, which may link it to a second ID elsewhere."""

        def is_suspect(ids: pa.ChunkedArray) -> pa.ChunkedArray:
            if pa.types.is_signed_integer(ids.type) or pa.types.is_floating(ids.type):
                return pc.equal(ids, -1)
            text = ids if pa.types.is_binary(ids.type) else ids.cast(pa.large_string())
            return pc.is_in(text, pa.array(_native.SUSPECTS))

        if len(self.ids) < 2 or self.request.verbatim:
            return []
        ends = [is_suspect(rows.column(self.used.index(end))) for end in self.ids]
        found = rows.filter(reduce(pc.or_kleene, ends))
        return list(found.take(pa.array(range(min(len(found), 1000)), pa.int32())).to_batches())


def summarize(batches: Batches, most: int, reader: Reader) -> Batches:
    """Replace each run of `most` links by its IDs and their smallest companions.

    A run that raises or may raise a doubt adds a row with no `id`, for the driver.
    """
    for links in _runs(batches, most):
        result, warnings = reader.read(links)
        yield from _batches(result, _PAIRS)
        if any(report := (warnings, reader.suspects(links))):
            yield pa.record_batch([[None], [pickle.dumps(report)]], schema=_PAIRS)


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
