"""Clusters of a Spark DataFrame. Install with the extra `logstar[spark]`.

The executors need this package too, and no JAR.
"""

try:
    import pyspark.sql  # noqa: F401
except ImportError as error:
    raise ImportError("logstar.spark needs pyspark; install logstar[spark]") from error

from ._components import components
from ._group import group
from ._resolve import resolve
from ._rounds import Round

__all__ = ["Round", "components", "group", "resolve"]
Round.__module__ = __name__
