"""From a caller's columns to those that the tasks take, and back."""

import warnings

import pyarrow as pa
from pyspark import sql
from pyspark.sql import DataFrame, types
from pyspark.sql import functions as F

from .. import _links, _native
from .._tables import outline


def links(df: DataFrame, asked: list[_links.Column], weighted: bool) -> list[int]:
    """The two ends, and the weight if it is needed."""
    columns, doubt = _links.choose(_outline(df), df.columns, asked, weighted)
    if doubt:
        warnings.warn(doubt, stacklevel=3)
    return columns


def lone(nodes: DataFrame) -> list[int]:
    """Each ID, linked to itself."""
    return [_native.id_column(_links.empty(_outline(nodes)))] * 2


def _outline(df: DataFrame) -> pa.Schema:
    if not isinstance(df, DataFrame):
        raise TypeError(f"a Spark DataFrame is needed, not {type(df).__name__}")
    return outline([(c.name, isinstance(c.dataType, types.NumericType)) for c in df.schema.fields])


def take(df: DataFrame, columns: list[int]) -> DataFrame:
    """By position, since a name may be repeated or have a dot in it."""
    numbered = df.toDF(*(f"c{position}" for position in range(len(df.columns))))
    return numbered.select([f"c{c}" for c in columns]).toDF(*"abc"[: len(columns)])


def id_type(kinds: set[types.DataType]) -> types.DataType:
    """The type that holds IDs of all these."""
    kinds = kinds - {types.NullType()}
    if len(kinds) == 1:
        return kinds.pop()
    if types.BinaryType() in kinds:
        return types.BinaryType()
    if not kinds or not all(isinstance(kind, types.NumericType) for kind in kinds):
        return types.StringType()
    is_wide = any(isinstance(kind, types.DecimalType) for kind in kinds)
    return types.DecimalType(38) if is_wide else types.LongType()


def typed(labelled: DataFrame, kind: types.DataType) -> DataFrame:
    """The result, from bytes."""
    ids = [F.col(name).cast("string").cast(kind) for name in ("id", "label")]
    if kind == types.BinaryType():
        ids = [F.col("id"), F.col("label")]
    return labelled.select(ids).toDF("id", "component")


def order(name: str) -> sql.Column:
    """Sorts as IDs do: plain integers by value, then all others by bytes. Its `id` is the ID."""
    text = F.col(name).cast("string")
    number = text.try_cast("long")
    plain = F.when(number.cast("string") == text, number)
    return F.struct(plain.isNull().alias("is_text"), plain.alias("value"), F.col(name).alias("id"))
