"""The kinds of table: how each hands over its columns, and takes a result back.

pandas and polars are imported only by a caller who has such a table.
"""

import contextlib
import json
import os
import sys
from collections.abc import Hashable, Iterator, Sequence
from functools import partial
from typing import Any, ClassVar, Protocol

import pyarrow as pa

from . import _samples


class ArrowTable(Protocol):
    """Anything that speaks the Arrow C stream interface."""

    def __arrow_c_stream__(self, requested_schema: Any = None) -> object: ...


class Source:
    """Links or nodes, as a caller has them."""

    labels: Sequence[Hashable] = ()

    def input(self) -> Any:
        """What the kernel is to read."""
        raise NotImplementedError

    def top(self) -> Any:
        """What the kernel is to inspect."""
        return self.input()

    def kinds(self, columns: list[int]) -> list[pa.DataType]:
        """The types of the IDs that the kernel has read from these columns."""
        raise NotImplementedError

    def give(self, result: pa.Table, places: Sequence[int], ends: list[int]) -> Any:
        """The result as this kind of table. At `places` it has IDs from `ends`, if any."""
        return result

    def close(self) -> None:
        """Let go of whatever the table is being read from."""


class Stream(Source):
    def __init__(self, table: ArrowTable) -> None:
        self.reader = pa.RecordBatchReader.from_stream(table)
        self.labels, self.given = self.reader.schema.names, table
        self.stop: BaseException | None = None

    def input(self) -> Any:
        return pa.RecordBatchReader.from_batches(self.reader.schema, self._batches())

    def _batches(self) -> Iterator[pa.RecordBatch]:
        """They are read on the caller's thread, where the kernel would take Ctrl-C for damage."""
        try:
            # Only a reader of pyarrow's own raises what its generator did.
            yield from self.given if isinstance(self.given, pa.RecordBatchReader) else self.reader
        except (KeyboardInterrupt, SystemExit) as stop:
            self.stop = stop
            raise

    def top(self) -> Any:
        batches, rows = [], 0
        while rows < _samples.ROWS and (batch := next(self.reader, None)) is not None:
            batches.append(batch)
            rows += len(batch)
        return PyArrow(pa.Table.from_batches(batches, self.reader.schema)).top()

    def kinds(self, columns: list[int]) -> list[pa.DataType]:
        kinds = self.reader.schema.types
        return [kinds[column] for column in columns if kinds[column] != pa.null()]

    def close(self) -> None:
        self.reader.close()
        if self.stop:
            raise self.stop from None


class Frame(Source):
    """The kernel judges the columns by a `sample`, and then has us `take` only those it uses."""

    def sample(self) -> pa.Table:
        raise NotImplementedError

    def convert(self, columns: list[int]) -> pa.Table | pa.RecordBatch:
        raise NotImplementedError

    def extended(self, rows: pa.ChunkedArray | None, added: Any) -> Any:
        """These rows, or all, with any more columns, which are of its own kind."""
        raise NotImplementedError

    def picked(self, rows: Sequence[pa.ChunkedArray], id: int, ids: Any) -> "Frame":
        """Each column at its own `rows`, but for that at `id`, which is the one column of `ids`."""
        raise NotImplementedError

    def ranked(self, column: int) -> "Frame":
        """The same, but with integers in this column if its type has an order of its own."""
        raise NotImplementedError

    def input(self) -> Any:
        return self

    def top(self) -> Any:
        return self.sample().combine_chunks()

    def take(self, columns: list[int]) -> pa.Table | pa.RecordBatch:
        table = self.convert(columns)
        # Only pyarrow knows the sizes of the buffers, so it checks the last offset of each
        # batch that it will hand over. The kernel checks the others.
        for batch in table.to_batches() if isinstance(table, pa.Table) else [table]:
            batch.validate()
        self.taken = dict(zip(columns, table.columns, strict=True))
        return table

    def kinds(self, columns: list[int]) -> list[pa.DataType]:
        """Those of the columns that have an ID, or else of them all."""
        ends = [self.taken[column] for column in columns]
        filled = [end for end in ends if end.null_count < len(end)]
        return [end.type for end in filled or ends if end.type != pa.null()]


class PyArrow(Frame):
    def __init__(self, table: pa.Table | pa.RecordBatch) -> None:
        self.table, self.labels = table, table.schema.names

    def sample(self) -> pa.Table:
        top = self.table.slice(0, _samples.ROWS)
        columns = [_samples.sound(column) for column in top.columns]
        return pa.table(columns, top.schema.names).replace_schema_metadata(top.schema.metadata)

    def convert(self, columns: list[int]) -> pa.Table | pa.RecordBatch:
        return self.table.select(columns)

    def ranked(self, column: int) -> Frame:
        cells = column_of(self.table.column(column), "")
        if pa.types.is_dictionary(cells.type) and cells.type.ordered:
            ranks = cells.unify_dictionaries().combine_chunks().indices
        elif pa.types.is_duration(cells.type):
            ranks = cells.combine_chunks().cast(pa.int64())
        else:
            return self
        return PyArrow(self.table.set_column(column, self.labels[column], ranks))

    def give(self, result: pa.Table, places: Sequence[int], ends: list[int]) -> Any:
        if isinstance(self.table, pa.Table):
            return result
        return pa.record_batch([c.combine_chunks() for c in result.columns], result.column_names)

    def picked(self, rows: Sequence[pa.ChunkedArray], id: int, ids: Any) -> Frame:
        columns = [
            ids.column(0) if place == id else column.take(rows[place].combine_chunks())
            for place, column in enumerate(self.table.columns)
        ]
        return PyArrow(type(self.table).from_arrays(columns, self.labels))

    def extended(self, rows: pa.ChunkedArray | None, added: Any) -> Any:
        table = self.table if rows is None else self.table.take(rows.combine_chunks())
        if added is None:
            return table
        for name, column in zip(added.column_names, added.columns, strict=True):
            table = table.append_column(name, column)
        return table


def _is_wide(dtype: object) -> bool:
    """Whether a type of polars has wider integers than Arrow does."""
    return str(dtype) in ("Int128", "UInt128")


class Polars(Frame):
    def __init__(self, frame: Any) -> None:
        self.frame, self.dtypes = frame, frame.collect_schema()
        self.labels, self.is_lazy = self.dtypes.names(), not hasattr(frame, "height")

    def sample(self) -> pa.Table:
        import polars as pl

        def cells(column: pl.Series) -> Any:
            if _is_wide(column.dtype):
                return column.cast(pl.Decimal(38, 0), strict=False).to_arrow()
            if column.dtype.is_nested() or column.dtype == pl.Object:
                return _samples.opaque(len(column))
            return _samples.of(column, column.dtype.is_numeric())

        top = self.frame.lazy().head(_samples.ROWS).collect()
        return pa.table([cells(column) for column in top], top.columns)

    def convert(self, columns: list[int]) -> pa.Table:
        import polars as pl

        wide = {dtype: pl.String for dtype in self.dtypes.dtypes() if _is_wide(dtype)}
        frame = self.frame.lazy().select(pl.nth(columns)).cast(wide)
        chosen = frame.collect()
        # In one piece, a column of categories has one dictionary. Others are better not copied.
        if any(isinstance(dtype, pl.Enum | pl.Categorical) for dtype in chosen.dtypes):
            return pa.table(chosen)
        return chosen.to_arrow(compat_level=pl.CompatLevel.newest())

    def kinds(self, columns: list[int]) -> list[pa.DataType]:
        """polars makes its own views, on all cores."""
        kinds = super().kinds(columns)
        return [pa.large_string() if kind == pa.string_view() else kind for kind in kinds]

    def give(self, result: pa.Table, places: Sequence[int], ends: list[int]) -> Any:
        import polars as pl

        frame: Any = pl.from_arrow(result, rechunk=False)
        dtypes = {self.dtypes.dtypes()[end] for end in ends}
        dtype = dtypes.pop() if len(dtypes) == 1 else pl.Null
        if isinstance(dtype, pl.Enum | pl.Categorical) or _is_wide(dtype):
            names = pl.nth(list(places)).cast(pl.String)
            typed = frame.with_columns(names.cast(dtype, strict=False))
            # `nodes` may have brought IDs that the type lacks.
            frame = typed if typed.select(names).equals(frame.select(names)) else frame
        return frame.lazy() if self.is_lazy else frame

    def ranked(self, column: int) -> Frame:
        import polars as pl

        if not isinstance(self.dtypes.dtypes()[column], pl.Enum | pl.Duration):
            return self
        ranked = Polars(self.frame.with_columns(pl.nth(column).to_physical()))
        ranked.is_lazy = self.is_lazy
        return ranked

    def collected(self) -> "Polars":
        """One whose rows have one order, however often they are read."""
        held = Polars(self.frame.lazy().collect())
        held.is_lazy = self.is_lazy
        return held

    def picked(self, rows: Sequence[pa.ChunkedArray], id: int, ids: Any) -> Frame:
        columns = [
            ids.lazy().collect().to_series() if place == id else column[rows[place].to_numpy()]
            for place, column in enumerate(self.frame)
        ]
        picked = Polars(type(self.frame)(columns))
        picked.is_lazy = self.is_lazy
        return picked

    def extended(self, rows: pa.ChunkedArray | None, added: Any) -> Any:
        frame = self.frame if rows is None else self.frame[rows.to_numpy()]
        frame = frame if added is None else frame.hstack(added.lazy().collect())
        return frame.lazy() if self.is_lazy else frame


class Pandas(Frame):
    """As in a Parquet file, the index comes after the columns, if it is named or a pair."""

    def __init__(self, frame: Any) -> None:
        self.frame, names = frame, list(frame.index.names)
        if len(names) == 2:
            names = [f"__index_level_{i}__" if n is None else n for i, n in enumerate(names)]
        named = [(level, name) for level, name in enumerate(names) if name is not None]
        levels = [(level, name) for level, name in named if name not in frame.columns]
        self.labels = [*frame.columns, *(name for _, name in levels)]
        self.columns = [column for _, column in frame.items()]
        self.columns += [frame.index.get_level_values(level).to_series() for level, _ in levels]
        self.index_names = [str(name) for _, name in levels]

    def sample(self) -> pa.Table:
        from pandas.api.types import is_numeric_dtype

        tops = [column.iloc[: _samples.ROWS] for column in self.columns]
        columns = [_samples.of(top, is_numeric_dtype(top.dtype)) for top in tops]
        index = {"pandas": json.dumps({"index_columns": self.index_names})}
        return pa.table(columns, [*map(str, self.labels)]).replace_schema_metadata(index)

    def convert(self, columns: list[int]) -> pa.Table:
        names = [str(self.labels[column]) for column in columns]
        named = zip(columns, names, strict=True)
        return pa.table([column_of(self.columns[i], name) for i, name in named], names)

    def ranked(self, column: int) -> Frame:
        cells, ranked = self.columns[column], Pandas(self.frame)
        if getattr(cells.dtype, "ordered", False):
            ranked.columns[column] = cells.cat.codes.where(cells.notna())
        elif cells.dtype.kind == "m":
            ranked.columns[column] = cells.rank(method="dense")
        return ranked

    def give(self, result: pa.Table, places: Sequence[int], ends: list[int]) -> Any:
        import pandas as pd

        frame = result.to_pandas()
        for name, cells in zip(result.column_names, result.columns, strict=True):
            # Floats would round large ones.
            if cells.null_count and pa.types.is_integer(cells.type):
                frame[name] = pd.array(cells.fill_null(0).to_numpy())
                frame[name] = frame[name].mask(cells.is_null().to_numpy())
        first, *others = [self.columns[end].dtype for end in ends] or [None]
        if first is None or any(other != first for other in others):
            return frame
        for name in (result.column_names[place] for place in places):
            column = frame[name]
            if isinstance(first, pd.ArrowDtype):
                frame[name] = pd.arrays.ArrowExtensionArray(result[name])
            elif isinstance(first, pd.CategoricalDtype):
                # `nodes` may have brought IDs that are not among the categories.
                if column.dtype == "category":
                    known = column.cat.set_categories(first.categories, first.ordered)
                    frame[name] = known if known.count() == column.count() else column
            elif first.kind == "O" or getattr(first, "numpy_dtype", None) == column.dtype:
                frame[name] = column.astype(first)
        return frame

    def picked(self, rows: Sequence[pa.ChunkedArray], id: int, ids: Any) -> Frame:
        columns = [
            ids.iloc[:, 0] if place == id else column.iloc[rows[place].to_numpy()]
            for place, column in enumerate(self.columns)
        ]
        frame = type(self.frame)(dict(enumerate(it.reset_index(drop=True) for it in columns)))
        frame, levels = frame.set_axis(self.labels, axis=1), self.labels[self.frame.shape[1] :]
        return Pandas(frame.set_index(list(levels)) if levels else frame)

    def extended(self, rows: pa.ChunkedArray | None, added: Any) -> Any:
        frame = self.frame if rows is None else self.frame.iloc[rows.to_numpy()]
        if added is None:
            return frame
        return frame.assign(**{name: column.array for name, column in added.items()})


class Path(Source):
    """A file, whose columns the kernel finds as it reads."""

    TEXT: ClassVar[list[pa.DataType]] = [pa.large_string()]

    def __init__(self, path: str | os.PathLike[str]) -> None:
        self.path = os.fspath(path)

    def input(self) -> Any:
        return self.path

    def kinds(self, columns: list[int]) -> list[pa.DataType]:
        """Text, unless this is Parquet, where the first part has the say, or an Arrow file."""
        import pyarrow.parquet

        # Absolute, so that it is not taken for a URL. A pipe can be read only once.
        path = os.path.abspath(self.path)
        readers = [partial(pyarrow.parquet.ParquetDataset, partitioning=None), pa.ipc.open_file]
        for read in readers if columns and (os.path.isfile(path) or os.path.isdir(path)) else []:
            with contextlib.suppress(pa.ArrowException, OSError, ValueError, IndexError):
                kinds = read(path).schema.types
                return [kinds[column] for column in columns]
        return self.TEXT


def source_of(table: Any) -> Source | None:
    """How to read `table`, unless it is no table."""
    pandas, polars = sys.modules.get("pandas"), sys.modules.get("polars")
    if isinstance(table, str | os.PathLike):
        return Path(table)
    if isinstance(table, pa.Table | pa.RecordBatch):
        return PyArrow(table)
    if pandas and isinstance(table, pandas.DataFrame):
        return Pandas(table)
    if polars and isinstance(table, polars.DataFrame | polars.LazyFrame):
        return Polars(table)
    is_column = isinstance(table, pa.ChunkedArray) or hasattr(type(table), "dtype")
    return Stream(table) if hasattr(table, "__arrow_c_stream__") and not is_column else None


def column_of(values: Any, name: str) -> pa.ChunkedArray:
    """Any series, array or collection as Arrow, with NaN and None as nulls."""
    try:
        if hasattr(values, "__arrow_c_stream__") and not hasattr(values, "iloc"):
            return pa.chunked_array(values)
        # Arrow would cut these at their first zero byte.
        is_padded = getattr(getattr(values, "dtype", None), "char", "") in ("S", "U")
        array = pa.array(values.tolist() if is_padded and len(values) else values, from_pandas=True)
    except (pa.ArrowInvalid, pa.ArrowTypeError, OverflowError) as error:
        raise TypeError(
            f'the values of "{name}" have no one type ({error}); make them strings'
        ) from error
    return array if isinstance(array, pa.ChunkedArray) else pa.chunked_array([array])
