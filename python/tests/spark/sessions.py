"""Spark on this machine."""

import contextlib
import os
import sys

from pyspark.sql import SparkSession

os.environ.update(
    SPARK_LOCAL_IP="127.0.0.1", SPARK_SCALA_VERSION="2.13", PYSPARK_PYTHON=sys.executable
)


@contextlib.contextmanager
def session(master, more=()):
    settings = {
        "spark.driver.host": "127.0.0.1",
        "spark.ui.enabled": "false",
        "spark.ui.showConsoleProgress": "false",
    }
    with (
        SparkSession.builder.master(master).config(map=settings | dict(more)).getOrCreate() as spark
    ):
        yield spark
