"""`inspect`: how links would be read."""

import json
from dataclasses import dataclass, field
from typing import Any, Unpack

from . import _native
from ._call import on_links
from ._links import Links
from ._request import Column, ReadOptions


@dataclass(frozen=True, kw_only=True)
class Inspection:
    """How links would be read. Printed, it also gives each column's role and why.

    Attributes:
        layout: One line, for people.
        source, target, weight: Each column's name, or if it has none its position from 1.
            None if there is no such column.
        links: The first few that are kept: two IDs as text, and any weight.
        warnings: The error that a job would raise at the first rows, if there is one.
        options: The keywords that give this reading and settle those doubts.
        flags: The same, as arguments of the command.
    """

    layout: str
    source: Column
    target: Column
    weight: Column
    links: list[tuple[str, str, float | None]]
    warnings: list[str]
    options: dict[str, Any]
    flags: list[str]
    _text: str = field(repr=False, compare=False)

    def __str__(self) -> str:
        return self._text


def inspect(links: Links, **options: Unpack[ReadOptions]) -> Inspection:
    """Show how `links` would be read, from their first rows. A stream is used up.

    The arguments are those of `components`. To read the same way for good, and stop at
    anything new, pass it `strict=True` and `**inspect(links).options`.
    """
    with on_links(links, options, ReadOptions) as call:
        if call.tables[1:]:
            raise TypeError("inspect takes one input at a time")
        call.request.links = call.tables[0].top()
        found = _native.inspect(call.request)

    pins: dict[str, Any] = {}
    for name, value in json.loads(found["keywords"]):
        pins[name] = [*pins.get(name, []), value] if name in ("null", "where") else value
    roles = [None if i is None else found["names"][i] or i + 1 for i in found["roles"]]
    return Inspection(
        layout=found["layout"],
        source=roles[0],
        target=roles[1],
        weight=roles[2],
        links=found["links"],
        warnings=found["warnings"],
        options=pins,
        flags=found["flags"],
        _text=found["text"],
    )
