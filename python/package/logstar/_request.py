"""From a caller's keywords to what the kernel is to read, and how."""

import math
import operator
import uuid
from collections.abc import Hashable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, TypedDict

import numpy as np

Column = str | int | None
Key = str | int | bytes | uuid.UUID


class CellOptions(TypedDict, total=False):
    """Those that say how a cell is read."""

    null: str | int | Iterable[str | int] | None
    verbatim: bool
    strict: bool


class _FileOptions(TypedDict, total=False):
    delimiter: str | None
    header: bool | None
    skip: int | None
    no_comments: bool
    quotes: bool | None
    decimal: str | None
    encoding: str | None
    format: str | None
    sheet: str | int | None


class RecordOptions(CellOptions, _FileOptions, total=False):
    """Those for a table with no links. Each is the command's flag of the same name."""

    integer_ids: bool
    threads: int | None


class TableOptions(CellOptions, total=False):
    """Those for any table of links."""

    source: Column
    target: Column
    weight: Column
    min_weight: float | None
    max_weight: float | None
    bipartite: bool
    datasets: bool
    source_dataset: Column
    target_dataset: Column
    where: str | Iterable[str] | None


class ReadOptions(TableOptions, RecordOptions, total=False):
    """Those for links in a table or a file."""


class Options(ReadOptions, total=False):
    """Those of a job on links."""

    nodes: Any
    only_nodes: bool


@dataclass
class Request:
    """`links`, `nodes` and the values of `beside` are each a path, an Arrow stream or a `Frame`.

    `links` may be a list of those, with one of `names` for each. The `options` go by the names
    of the command's flags, with `_` for `-`. For Spark, the inputs may be a part of their rows,
    with the `facts` and some `linked_ids` of other parts.
    """

    options: dict[str, Any]
    links: Any = None
    nodes: Any = None
    beside: dict[str, Any] = field(default_factory=dict)
    facts: Sequence[str] = ()
    is_part: bool = False
    linked_ids: Sequence[str] = ()
    names: Sequence[str] = ("links",)

    def has_datasets(self) -> bool:
        return any(map(self.options.get, ("datasets", "source_dataset", "target_dataset")))

    def has_prefixes(self) -> bool:
        """Whether IDs have their side or their dataset before them, and so are text."""
        return self.options.get("bipartite") or self.has_datasets()


def request_of(
    labels: Sequence[Hashable], options: Mapping[str, Any], known: type, has_file: bool = False
) -> Request:
    """One with no inputs yet, for columns with these `labels`. `known` has the options allowed."""
    given = dict(options)
    _check(given, known, has_file)
    given.pop("nodes", None)
    for name in ("source", "target", "weight", "source_dataset", "target_dataset"):
        given[name] = flag_of(given.get(name), labels)
    for name in ("min_weight", "max_weight"):
        given[name] = None if given.get(name) is None else number("a weight limit", given[name])
    for name in ("null", "where"):
        given[name] = texts(given.get(name))
    given["sheet"] = flag_of(given.get("sheet"), [])
    return Request(given)


def number(name: str, value: float) -> float:
    """A float32 counts as its shortest decimal form, as a weight of that type does."""
    if math.isnan(value):
        raise ValueError(f"{name} is NaN")
    return float(str(value) if isinstance(value, np.float32) else value)


def numbers(name: str, values: Iterable[float] | None) -> list[float] | None:
    return None if values is None else [number(name, value) for value in values]


def is_distance(distance: bool | None, similarity: bool) -> bool | None:
    """None leaves it to the input."""
    if distance and similarity:
        raise ValueError("pass only one of distance=True and similarity=True")
    return False if similarity else None if distance is None else bool(distance)


def _check(options: dict[str, Any], known: type, is_file: bool) -> None:
    if unknown := options.keys() - known.__annotations__.keys():
        tip = "; the limit is min_weight=, or max_weight= for distances"
        is_limit = min(unknown) == "threshold" and "min_weight" in known.__annotations__
        raise TypeError(f"unexpected keyword argument {min(unknown)!r}{tip if is_limit else ''}")
    for name in sorted(options.keys() & _FileOptions.__annotations__.keys()):
        if not is_file and options[name] is not (False if name == "no_comments" else None):
            raise TypeError(f"{name} is for a file, and not for a table")
    for name in ("header", "quotes"):
        if not isinstance(value := options.get(name), bool | np.bool_ | None):
            raise TypeError(f"{name} is True, False or None, which detects it, and not {value!r}")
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


def positive(name: str, value: int | None) -> int | None:
    if value is not None and operator.index(value) < 1:
        raise ValueError(f"{name} must be at least 1, not {value}")
    return value


def id_bytes(given: Key) -> bytes:
    """An integer stands for its digits."""
    text = (
        given
        if isinstance(given, str | bytes)
        else str(given if isinstance(given, uuid.UUID) else operator.index(given))
    )
    return text.encode() if isinstance(text, str) else text
