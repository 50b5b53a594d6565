"""From a caller's keywords to what the kernel is to read, and how."""

import math
import operator
from collections.abc import Hashable, Iterable, Sequence
from dataclasses import dataclass
from typing import Any, TypedDict

import numpy as np

Column = str | int | None


class TableOptions(TypedDict, total=False):
    """Those for any table. Each is the command's flag of the same name."""

    bipartite: bool
    datasets: bool
    source_dataset: Column
    target_dataset: Column
    null: str | int | Iterable[str | int] | None
    where: str | Iterable[str] | None
    verbatim: bool
    strict: bool


class _FileOptions(TypedDict, total=False):
    delimiter: str | None
    header: bool | None
    skip: int | None
    no_comments: bool
    decimal: str | None
    encoding: str | None
    format: str | None
    sheet: str | int | None


class Options(TableOptions, _FileOptions, total=False):
    """Each is the command's flag of the same name."""

    integer_ids: bool
    threads: int | None


@dataclass
class Request:
    """`links`, `nodes` and `apart` are each a path, an Arrow stream or a `Frame`."""

    links: Any
    nodes: Any = None
    source: str | None = None
    target: str | None = None
    weight: str | None = None
    min_weight: float | None = None
    max_weight: float | None = None
    bipartite: bool = False
    datasets: bool = False
    source_dataset: str | None = None
    target_dataset: str | None = None
    null: Sequence[str] = ()
    where: Sequence[str] = ()
    verbatim: bool = False
    strict: bool = False
    delimiter: str | None = None
    header: bool | None = None
    skip: int | None = None
    no_comments: bool = False
    decimal: str | None = None
    encoding: str | None = None
    format: str | None = None
    sheet: str | None = None
    integer_ids: bool = False
    threads: int | None = None
    id: str | None = None
    apart: Any = None

    def has_datasets(self) -> bool:
        return self.datasets or (self.source_dataset, self.target_dataset) != (None, None)

    def has_prefixes(self) -> bool:
        """Whether IDs have their side or their dataset before them, and so are text."""
        return self.bipartite or self.has_datasets()


def request_of(
    links: Any,
    labels: Sequence[Hashable],
    asked: list[Column],
    limits: list[float | None],
    options: Options | TableOptions,
) -> Request:
    """`asked` are the source, the target and the weight, among columns with these `labels`."""
    given: dict[str, Any] = dict(options)
    _check(given, is_file=isinstance(links, str))
    given.update(zip(["source", "target", "weight"], asked, strict=True))
    for name in ("source", "target", "weight", "source_dataset", "target_dataset"):
        given[name] = flag_of(given.get(name), labels)
    for name, limit in zip(["min_weight", "max_weight"], limits, strict=True):
        given[name] = None if limit is None else number("a weight limit", limit)
    for name in ("null", "where"):
        given[name] = texts(given.get(name))
    given["sheet"] = flag_of(given.get("sheet"), [])
    return Request(links, **given)


def number(name: str, value: float) -> float:
    """A float32 counts as its shortest decimal form, as a weight of that type does."""
    if math.isnan(value):
        raise ValueError(f"{name} is NaN")
    return float(str(value) if isinstance(value, np.float32) else value)


def _check(options: dict[str, Any], is_file: bool) -> None:
    if unknown := options.keys() - Options.__annotations__.keys():
        raise TypeError(f"unexpected keyword argument {min(unknown)!r}")
    for name in sorted(options.keys() & _FileOptions.__annotations__.keys()):
        if not is_file and options[name] != getattr(Request, name):
            raise TypeError(f"{name} is for a file, and not for a table")
    if not isinstance(header := options.get("header"), bool | np.bool_ | None):
        raise TypeError(f"header is True, False or None, which detects it, and not {header!r}")
    for name, least in (("threads", 1), ("skip", 0)):
        if (value := options.get(name)) is not None and operator.index(value) < least:
            raise ValueError(f"{name} must be at least {least}, not {value}")


def flag_of(column: Column, labels: Sequence[Hashable]) -> str | None:
    """A label comes before a position, and the kernel has it the other way round."""
    if column is None:
        return None
    # Messages give each label as text.
    spellings: list[list[Hashable]] = [list(labels), [str(label) for label in labels]]
    for known in spellings:
        if known.count(column) == 1:
            return str(known.index(column) + 1)
    if any(isinstance(label, int) for label in labels):
        raise ValueError(f"no one column has the label {column!r}; there are {list(labels)}")
    return str(column)


def texts(given: object) -> list[str]:
    if isinstance(given, Iterable) and not isinstance(given, str):
        return [str(text) for text in given]
    return [] if given is None else [str(given)]
