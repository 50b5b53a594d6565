"""The kinds of table: how each hands over its columns, and takes a result back.

pandas and polars are imported only by a caller who has such a table.
"""

import contextlib
import json
import os
import sys
from collections.abc import Callable, Hashable, Sequence
from typing import Any, Protocol

import pyarrow as pa


class ArrowTable(Protocol):
    """Anything that speaks the Arrow C stream interface."""

    def __arrow_c_stream__(self, requested_schema: Any = None) -> object: ...


class Source:
    """A table whose columns are known before any is converted."""

    labels: Sequence[Hashable]
    schema: pa.Schema

    def take(self, columns: list[int]) -> tuple[Any, list[int]]:
        """What the kernel is to read, and where in that these columns are."""
        raise NotImplementedError

    def give(self, result: pa.Table, ends: list[int]) -> Any:
        """The result as this kind of table. Its first columns hold IDs from `ends`, if any."""
        return result

    def close(self) -> None:
        """Let go of whatever the table is being read from."""


class Stream(Source):
    def __init__(self, table: ArrowTable) -> None:
        self.reader = pa.RecordBatchReader.from_stream(table)
        self.schema, self.labels = self.reader.schema, self.reader.schema.names

    def take(self, columns: list[int]) -> tuple[Any, list[int]]:
        return self.reader, columns

    def close(self) -> None:
        self.reader.close()


class PyArrow(Source):
    def __init__(self, table: pa.Table | pa.RecordBatch) -> None:
        self.table, self.schema, self.labels = table, table.schema, table.schema.names

    def take(self, columns: list[int]) -> tuple[Any, list[int]]:
        return _only(self.table.select(columns))

    def give(self, result: pa.Table, ends: list[int]) -> Any:
        if isinstance(self.table, pa.Table):
            return result
        return pa.record_batch([c.combine_chunks() for c in result.columns], result.column_names)


class Polars(Source):
    def __init__(self, frame: Any) -> None:
        self.frame, self.dtypes = frame, frame.collect_schema()
        self.labels = self.dtypes.names()
        self.schema = outline([(name, dtype.is_numeric()) for name, dtype in self.dtypes.items()])

    def take(self, columns: list[int]) -> tuple[Any, list[int]]:
        import polars as pl

        used = list(dict.fromkeys(columns))
        # Arrow has no integers so wide.
        frame = self.frame.lazy().select(pl.nth(used)).cast({pl.Int128: pl.String})
        return pa.table(frame.collect()), [used.index(column) for column in columns]

    def give(self, result: pa.Table, ends: list[int]) -> Any:
        import polars as pl

        frame = pl.DataFrame(result)
        dtypes = {self.dtypes.dtypes()[end] for end in ends}
        if len(dtypes) == 1 and isinstance(
            dtype := dtypes.pop(), pl.Enum | pl.Categorical | pl.Int128
        ):
            names = pl.nth(0, 1).cast(pl.String)
            typed = frame.with_columns(names.cast(dtype, strict=False))
            # `nodes` may have brought IDs that the type lacks.
            frame = typed if typed.select(names).equals(frame.select(names)) else frame
        return frame.lazy() if isinstance(self.frame, pl.LazyFrame) else frame


class Pandas(Source):
    """As in a Parquet file, the index comes after the columns, if it is named or a pair."""

    def __init__(self, frame: Any) -> None:
        from pandas.api.types import is_bool_dtype, is_numeric_dtype

        names = list(frame.index.names)
        if len(names) == 2:
            names = [f"__index_level_{i}__" if n is None else n for i, n in enumerate(names)]
        named = [(level, name) for level, name in enumerate(names) if name is not None]
        levels = [(level, name) for level, name in named if name not in frame.columns]
        self.labels = [*frame.columns, *(name for _, name in levels)]
        self.columns = [column for _, column in frame.items()]
        self.columns += [frame.index.get_level_values(level) for level, _ in levels]
        numeric = [is_numeric_dtype(c.dtype) and not is_bool_dtype(c.dtype) for c in self.columns]
        index = {"pandas": json.dumps({"index_columns": [str(name) for _, name in levels]})}
        schema = outline(list(zip(map(str, self.labels), numeric, strict=True)))
        self.schema = schema.with_metadata(index)

    def take(self, columns: list[int]) -> tuple[Any, list[int]]:
        arrays = [column_of(self.columns[i], self.schema.names[i]) for i in columns]
        return _only(pa.table(arrays, [self.schema.names[i] for i in columns]))

    def give(self, result: pa.Table, ends: list[int]) -> Any:
        import pandas as pd

        frame = result.to_pandas()
        first, *others = [self.columns[end].dtype for end in ends] or [None]
        if first is None or any(other != first for other in others):
            return frame
        for name in result.column_names[:2]:
            column = frame[name]
            if isinstance(first, pd.ArrowDtype):
                frame[name] = pd.arrays.ArrowExtensionArray(result[name])
            elif isinstance(first, pd.CategoricalDtype):
                # `nodes` may have brought IDs that are not among the categories.
                if (
                    column.dtype == "category"
                    and column.cat.categories.isin(first.categories).all()
                ):
                    frame[name] = column.cat.set_categories(first.categories, first.ordered)
            elif first.kind == "O" or getattr(first, "numpy_dtype", None) == column.dtype:
                frame[name] = column.astype(first)
        return frame


class Path(Source):
    """A file, whose columns the kernel finds as it reads."""

    def __init__(self, path: str | os.PathLike[str]) -> None:
        self.path = os.fspath(path)

    def kinds(self, choose: Callable[[pa.Schema], list[int]]) -> list[pa.DataType]:
        """The types of the chosen columns, if this is Parquet: those of its first part."""
        import pyarrow.parquet

        # The kernel will say what is wrong with the file, if anything is.
        with contextlib.suppress(pa.ArrowException, OSError, ValueError):
            # Absolute, so that it is not taken for a URL. A pipe can be read only once.
            path = os.path.abspath(self.path)
            if os.path.isfile(path) or os.path.isdir(path):
                schema = pyarrow.parquet.ParquetDataset(path, partitioning=None).schema
                return [schema.types[column] for column in choose(schema)]
        return [pa.large_string()]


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
        array = pa.array(values, from_pandas=True)
    except (pa.ArrowInvalid, pa.ArrowTypeError, OverflowError) as error:
        raise TypeError(
            f'the values of "{name}" have no one type ({error}); make them strings'
        ) from error
    return array if isinstance(array, pa.ChunkedArray) else pa.chunked_array([array])


def outline(columns: list[tuple[str, bool]]) -> pa.Schema:
    """All that choosing among columns needs: the name of each, and whether it is numeric."""
    return pa.schema(
        [(name, pa.float64() if numeric else pa.string()) for name, numeric in columns]
    )


def _only(table: pa.Table | pa.RecordBatch) -> tuple[Any, list[int]]:
    # Only pyarrow knows the sizes of the buffers, so it checks the last offset of each
    # batch that it will hand over. The kernel checks the others.
    for batch in table.to_batches() if isinstance(table, pa.Table) else [table]:
        batch.validate()
    return table, list(range(table.num_columns))
