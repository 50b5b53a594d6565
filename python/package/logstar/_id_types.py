"""IDs are text to the kernel. This gives them back the type that they came in."""

import contextlib
from collections.abc import Sequence

import pyarrow as pa
import pyarrow.compute as pc

_UUID = "^[0-9a-f]{8}(-[0-9a-f]{4}){3}-[0-9a-f]{12}$"


def plain(kind: pa.DataType) -> pa.DataType:
    """The type of the values, if this is one of categories."""
    return kind.value_type if pa.types.is_dictionary(kind) else kind


def is_numeric(kind: pa.DataType) -> bool:
    tests = pa.types.is_integer, pa.types.is_floating, pa.types.is_decimal
    return any(test(kind) for test in tests)


def restore(
    table: pa.Table, places: Sequence[int], kinds: list[pa.DataType], has_others: bool
) -> pa.Table:
    """Cast the columns at `places`, which hold IDs from columns of `kinds`, and perhaps others.

    They stay text if no type keeps them all as they are.
    """
    columns = table.columns
    numeric = {is_numeric(plain(kind)) for kind in kinds}
    wider = [pa.int64(), pa.uint64(), pa.decimal128(38)] if numeric == {True} else []
    for kind in kinds[:1] + wider if len(numeric) == 1 else []:
        with contextlib.suppress(pa.ArrowInvalid, pa.ArrowNotImplementedError):
            cast = {place: _cast(columns[place], kind, has_others) for place in places}
            columns = [cast.get(place, column) for place, column in enumerate(columns)]
            break
    # Built anew, since the kernel's schema forbids nulls, and few others do.
    return pa.table(columns, table.column_names)


def _cast(text: pa.ChunkedArray, kind: pa.DataType, check: bool) -> pa.ChunkedArray:
    if pa.types.is_dictionary(kind):
        coded = pc.dictionary_encode(text).combine_chunks()
        values = _cast(pa.chunked_array([coded.dictionary]), kind.value_type, check)
        # The two ends together may have more categories than either's codes could count.
        fits = len(values) <= 2 ** (kind.index_type.bit_width - 1)
        codes = coded.indices.cast(kind.index_type) if fits else coded.indices
        return pa.chunked_array([pa.DictionaryArray.from_arrays(codes, values.combine_chunks())])
    if kind == pa.uuid():
        return pa.chunked_array([_uuids(chunk) for chunk in text.chunks], kind)
    # By way of integers, whose cast refuses to round.
    exact = text.cast(pa.int64() if pa.types.is_floating(kind) else kind)
    if check and is_numeric(kind) and exact.cast(text.type) != text:
        raise pa.ArrowInvalid("an ID such as 007 would become another")
    return exact.cast(kind)


def _uuids(text: pa.Array) -> pa.Array:
    if pc.match_substring_regex(text, _UUID).false_count:
        raise pa.ArrowInvalid("an ID is no UUID")
    if text.null_count:
        places = pc.if_else(
            text.is_valid(), pc.cumulative_sum(text.is_valid().cast(pa.int64())), None
        )
        return _uuids(text.drop_null()).take(pc.subtract(places, 1))
    digits = pc.replace_substring(text, "-", "").buffers()[2][: 32 * len(text)]
    octets = pa.py_buffer(bytes.fromhex(digits.to_pybytes().decode()))
    return pa.Array.from_buffers(pa.binary(16), len(text), [None, octets]).cast(pa.uuid())
