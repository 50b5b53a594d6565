"""Index files."""

import os
from collections.abc import Iterable
from typing import Any, Literal, Self, Unpack

import numpy as np
import pyarrow as pa

from . import _native
from ._call import Call, closing, table_of, tell
from ._id_types import is_numeric, plain
from ._request import Column, Key, RecordOptions, flag_of, id_bytes
from ._tables import Path, column_of

# Keys that are looked up between two looks at signals.
_BLOCK = 1 << 18


class Index:
    """A file from `build` or `logstar index build`, which opens in constant time.

    Keys and cells are text, and an integer stands for its digits. Damage to the file is a
    `ValueError`. It is mapped, so replace it by renaming and never change it in place.
    """

    def __init__(self, path: str | os.PathLike[str]) -> None:
        self._path, self._file = os.path.abspath(path), _native.Index(path)

    @classmethod
    def build(
        cls,
        table: Any,
        path: str | os.PathLike[str],
        *,
        key: Column = None,
        on_duplicate: Literal["error", "first", "last"] = "error",
        **options: Unpack[RecordOptions],
    ) -> Self:
        """Store a table or a file of one under its column `key`, at `path`, and open that.

        The default key is the column named id, or the only one that could be. `on_duplicate` says
        which row of a repeated key to keep. The file is replaced only once it is complete.
        """
        tables = [table_of(table, "table")]
        if isinstance(tables[0], Path) and os.path.exists(path) and os.path.samefile(table, path):
            raise ValueError(f"{os.fspath(path)}: the table would be replaced")
        with closing(tables):
            call = Call(tables, options, RecordOptions, ["table"])
            call.request.options.update(
                key=flag_of(key, tables[0].labels), on_duplicate=on_duplicate
            )
            notes = _native.build_index(call.request, os.fspath(path))
        tell(notes)
        return cls(path)

    def __reduce__(self) -> tuple[type["Index"], tuple[str]]:
        return Index, (self._path,)

    def __repr__(self) -> str:
        return f"Index({self._path!r})"

    def __len__(self) -> int:
        return len(self._file)

    def __contains__(self, key: Key) -> bool:
        return self._file.row(id_bytes(key)) is not None

    def __getitem__(self, key: Key) -> dict[str, str]:
        row = self.get(key)
        if row is None:
            raise KeyError(key)
        return row

    # Otherwise Python would iterate by asking for the keys 0, 1, 2 and so on.
    __iter__ = None

    @property
    def columns(self) -> list[str]:
        """The table's header, or if it had none, `column_1` and so on."""
        return self._file.columns()

    def get(self, key: Key, default: dict[str, str] | None = None) -> dict[str, str] | None:
        """The row of `key` by column, or else `default`."""
        row = self._file.row(id_bytes(key))
        if row is None:
            return default
        cells = (cell.decode(errors="surrogateescape") for cell in row)
        found = dict(zip(self.columns, cells, strict=True))
        if len(found) < len(row):
            raise ValueError("two columns have one name, so a row is no dict; use look_up")
        return found

    def look_up(self, keys: Iterable[Any]) -> pa.Table:
        """The row of each key that has one, in order. `keys` is any array, series or list."""
        if isinstance(keys, str | bytes):
            raise TypeError("look_up takes a collection of keys; use get for one")
        column = column_of(keys, "keys")
        column.validate(full=True)
        column = column.cast(plain(column.type))
        if is_numeric(column.type):
            whole = column.cast(pa.int64()) if pa.types.is_floating(column.type) else column
            column = whole.cast(pa.large_string())
        column = column.cast(pa.large_binary()).drop_null()
        starts = range(0, max(len(column), 1), _BLOCK)
        parts = [self._rows(column.slice(start, _BLOCK).combine_chunks()) for start in starts]
        return pa.concat_tables(parts, promote_options="permissive") if parts[1:] else parts[0]

    def _rows(self, keys: pa.LargeBinaryArray) -> pa.Table:
        _, offsets, text = keys.buffers()
        bounds = np.frombuffer(offsets or b"", np.int64)[keys.offset :][: len(keys) + 1]
        return pa.table(self._file.rows(bounds, np.frombuffer(text or b"", np.uint8)))

    def check(self) -> None:
        """Verify the whole file."""
        self._file.check()
