"""`Call`: from a caller's tables to the kernel, and from its result back to their kind."""

import contextlib
import logging
import sys
from collections.abc import Iterator, Mapping, Sequence
from typing import Any

import pyarrow as pa

from . import _id_types, _native
from ._graphs import links_of, sources_of
from ._request import Options, Request, request_of
from ._tables import ArrowTable, Frame, Path, PyArrow, Source, Stream, column_of, source_of


class Call:
    """The inputs of a job, and the `request` that the kernel is to have."""

    def __init__(
        self,
        tables: list[Source],
        options: Mapping[str, Any],
        known: type,
        names: Sequence[str],
        nodes: Source | None = None,
    ) -> None:
        self.tables, self.nodes = tables, nodes
        labels = tables[0].labels if len(tables) == 1 else ()
        has_file = any(isinstance(table, Path) for table in tables)
        self.request: Request = request_of(labels, options, known, has_file)
        self.request.links, self.request.names = [table.input() for table in tables], names
        self.request.nodes = nodes and nodes.input()

    def put_beside(self, **tables: Source | None) -> None:
        self.request.beside.update({name: table.input() for name, table in tables.items() if table})

    def give(
        self, stream: ArrowTable, notes: "_native.Notes", places: Sequence[int] = (0, 1)
    ) -> Any:
        """A result as the kind of the first frame, with the types of the IDs at `places`."""
        result, ends = self.typed(stream, notes, places)
        first = next((i for i, table in enumerate(self.tables) if isinstance(table, Frame)), 0)
        return self.tables[first].give(result, places, ends[first])

    def typed(
        self, stream: ArrowTable, notes: "_native.Notes", places: Sequence[int]
    ) -> tuple[pa.Table, list[list[int]]]:
        """That as Arrow, and for each input the columns whose types it was to have."""
        read = list(zip([*self.tables, self.nodes], notes["ids"], strict=False))
        if not places or self.request.has_prefixes() or self.request.options.get("integer_ids"):
            read = [(table, []) for table, _ in read]
        kinds = [table.kinds(ends) if ends else [] for table, ends in read if table]
        linked = [kind for own in kinds[: len(self.tables)] for kind in own]
        if len(self.tables) > 1:
            # A file of text has no say beside types.
            pairs = zip(self.tables, kinds, strict=False)
            typed = [own for table, own in pairs if not isinstance(table, Path) or own != Path.TEXT]
            linked = [kind for own in typed for kind in own] or linked
        has_others = len(read) > 1 or isinstance(self.tables[0], Path)
        result = _id_types.restore(pa.table(stream), places, linked or kinds[-1], has_others)
        return result, [ends for _, ends in read]


@contextlib.contextmanager
def on_links(
    links: Any, options: Mapping[str, Any], known: type = Options, **own: Any
) -> Iterator[Call]:
    """`own` are the options that only this job has."""
    # First, since both may be queries on one connection.
    nodes = None if options.get("nodes") is None else held(options["nodes"], "nodes")
    tables = sources_of(links, options.get("bipartite", False))
    names = [f"links[{i}]" for i in range(len(tables))] if tables[1:] else ["links"]
    with closing(tables):
        call = Call(tables, options, known, names, nodes)
        call.request.options.update(own)
        yield call


@contextlib.contextmanager
def closing(tables: list[Source]) -> Iterator[None]:
    with contextlib.ExitStack() as stack:
        for table in tables:
            stack.callback(table.close)
        yield


def table_of(table: Any, name: str) -> Source:
    source = source_of(table)
    if source is None:
        raise TypeError(f"{name} must be a path or a table, not {type(table).__name__}")
    return source


def clusters_of(clusters: Any, name: str) -> Source:
    pandas = sys.modules.get("pandas")
    if pandas and isinstance(clusters, pandas.Series):
        clusters = pandas.DataFrame({"id": clusters.index, "cluster": clusters.array})
    elif isinstance(clusters, Mapping):
        ids, names = (column_of(list(cells), name) for cells in (clusters, clusters.values()))
        return PyArrow(pa.table({"id": ids, "cluster": names}))
    elif isinstance(clusters, list) and all(
        isinstance(row, tuple | list) and len(row) == 2 for row in clusters
    ):
        ids, names = (column_of([row[side] for row in clusters], name) for side in (0, 1))
        return PyArrow(pa.table({"id": ids, "cluster": names}))
    return table_of(clusters, name)


def held(ids: Any, name: str) -> Source:
    """A table or a collection of IDs."""
    return at_once(source_of(ids) or PyArrow(pa.table({"id": column_of(ids, name)})))


def held_links(links: Any) -> Source | None:
    return None if links is None else at_once(links_of(links, False))


def at_once(table: Source) -> Source:
    """A stream is read now, since the next input may be a query on the same connection."""
    if isinstance(table, Stream):
        with contextlib.closing(table):
            return PyArrow(table.reader.read_all())
    return table


def tell(notes: "_native.Notes") -> None:
    for description in notes["descriptions"]:
        logging.getLogger("logstar").info("%s", description)
