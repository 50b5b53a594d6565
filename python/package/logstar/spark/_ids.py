"""The types of IDs, which are bytes between the first tasks and the result."""

from pyspark import sql
from pyspark.sql import DataFrame, types
from pyspark.sql import functions as F

from . import _tasks


def id_type(kinds: set[types.DataType]) -> types.DataType:
    """The type that holds IDs of all these."""
    # Under another collation, Spark would take `A` and `a` for one ID.
    texts = types.StringType, types.CharType, types.VarcharType
    kinds = {types.StringType() if isinstance(kind, texts) else kind for kind in kinds}
    kinds -= {types.NullType()}
    if len(kinds) == 1:
        return kinds.pop()
    if types.BinaryType() in kinds:
        return types.BinaryType()
    if not kinds or not all(isinstance(kind, types.NumericType) for kind in kinds):
        return types.StringType()
    is_wide = any(isinstance(kind, types.DecimalType) for kind in kinds)
    return types.DecimalType(38) if is_wide else types.LongType()


def as_bytes(column: sql.Column, kind: types.DataType) -> sql.Column:
    """IDs as the kernel has them."""
    whole = column.try_cast("long") if isinstance(kind, types.DoubleType) else column
    return whole.cast("string").cast("binary")


def typed(ids: sql.Column, kind: types.DataType) -> sql.Column:
    """IDs as the caller has them."""
    return ids if kind == types.BinaryType() else ids.cast("string").cast(kind)


def clusters(labelled: DataFrame, kind: types.DataType) -> DataFrame:
    """The result, from bytes."""
    ids = [typed(F.col(name), kind) for name in ("id", "label")]
    return labelled.select(ids).toDF("id", "component")


def ends(rows: DataFrame) -> DataFrame:
    """The IDs in rows that tasks have read, with repeats."""
    ids = rows.select("id").dropna()
    return ids.union(rows.where("kind = 'link'").select("other")) if "kind" in rows.columns else ids


def without_names(labelled: DataFrame, mark: bytes, kind: types.DataType) -> DataFrame:
    """Drops the names of clusters, which passed for IDs that start with `mark`."""
    members = labelled.where(F.substring("id", 1, len(mark)) != F.lit(mark))
    # No text sorts after the mark, so only among bytes can a name be the smallest.
    if kind != types.BinaryType():
        return members
    names = ordered(members).groupBy("label").agg(F.min("order")["id"].alias("name"))
    return members.join(names, "label").select("id", F.col("name").alias("label"))


def ordered(rows: DataFrame) -> DataFrame:
    """With a column `order`, of the `id` and its `key`, which sorts as the kernel sorts IDs."""
    schema = types.StructType([*rows.schema, types.StructField("key", types.BinaryType())])
    return rows.mapInArrow(_tasks.order, schema).withColumn("order", F.struct("key", "id"))
