"""The rounds, as the driver plans them. `docs/spark.md` has the algorithm and its proof."""

import contextlib
import math
import operator
import random
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import partial
from typing import Any, TypedDict

from pyspark import SparkContext, StorageLevel
from pyspark.errors import PySparkException
from pyspark.sql import DataFrame, Window
from pyspark.sql import functions as F

from . import _ids, _tasks

# Computes a DataFrame, and forgets how.
Cut = Callable[[DataFrame], DataFrame]


@dataclass(frozen=True, kw_only=True)
class Round:
    """One regrouping: the `rows` that it shuffled, its `tasks`, and the `most_ids` in one."""

    rows: int
    tasks: int
    most_ids: int


class RoundOptions(TypedDict, total=False):
    """Those that every job has. `components` describes them."""

    task_rows: int
    finish_rows: int | None
    seed: int | None
    on_round: Callable[[Round], object] | None


class Solver:
    """Works on rows of `id` and `label`, among which each label has a row of itself and itself."""

    def __init__(self, df: DataFrame, given: dict[str, Any]) -> None:
        """Takes the `RoundOptions` out of those `given`."""
        self.task_rows: int = operator.index(given.pop("task_rows", 2_000_000))
        if self.task_rows < 1:
            raise ValueError(f"task_rows must be at least 1, not {self.task_rows}")
        finish, seed = given.pop("finish_rows", None), given.pop("seed", None)
        self.finish_rows: int = self.task_rows if finish is None else finish
        self.coins = random.SystemRandom() if seed is None else random.Random(operator.index(seed))
        self.on_round: Callable[[Round], object] | None = given.pop("on_round", None)
        self.session, context = df.sparkSession, _context(df)
        self.least_tasks = max(2, context.defaultParallelism if context else 0)
        self.cut = _choose_cut(df)

    def summarize(self, pairs: DataFrame) -> DataFrame:
        """Such rows, from links between bytes. An ID with no link has one to itself."""
        return pairs.mapInArrow(partial(_tasks.summarize, most=self.task_rows), _tasks.PAIRS)

    def solve(self, rows: DataFrame) -> DataFrame:
        """One row for each ID, labelled with the smallest in its component."""
        count, levels = rows.count(), []
        while count > max(self.finish_rows, 0):
            contracted, left = self.contract(rows, count)
            levels.append((contracted, self.tasks(count)))
            rows, count = contracted.where("goes_on").select("id", "label"), left
        solved = self.finish(rows, count) if count else None
        for depth, (contracted, tasks) in reversed(list(enumerate(levels))):
            members = contracted.where("is_member").select("id", "label", "task")
            if solved is not None:
                members = self.relabel(members, _answers(contracted, solved, tasks), tasks)
            # Where a component has several labels at first, its smallest ID is among them,
            # and they are the members of the second round.
            if depth == 1:
                members = self.relabel(members, _names(members, tasks), tasks)
            solved = members
        return rows if solved is None else solved

    def contract(self, rows: DataFrame, count: int) -> tuple[DataFrame, int]:
        """One round, and the number of rows that go on from it."""
        tasks, salt, seed = self.tasks(count), *map(self.coins.getrandbits, (63, 64))
        grouped = rows.repartition(tasks, F.xxhash64(F.lit(salt), "id"))
        contracted = grouped.mapInArrow(partial(_tasks.contract, seed=seed), _tasks.CONTRACTED)
        contracted = self.cut(contracted.withColumn("task", F.spark_partition_id()))
        sizes = contracted.groupBy("task").agg(F.count("*"), F.count_if("goes_on")).collect()
        self.report(Round(rows=count, tasks=tasks, most_ids=max(size[1] for size in sizes)))
        return contracted, sum(size[2] for size in sizes)

    def finish(self, rows: DataFrame, count: int) -> DataFrame:
        solved = self.cut(rows.repartition(1).mapInArrow(_tasks.finish, _tasks.PAIRS))
        self.report(Round(rows=count, tasks=1, most_ids=solved.count()))
        return solved

    def relabel(self, members: DataFrame, answers: DataFrame, tasks: int) -> DataFrame:
        answered = _join(members, answers, _SHARE, "left", tasks)
        with self.width(tasks):
            return self.cut(
                answered.select("id", F.coalesce("answer", "label").alias("label"), "task")
            )

    @contextlib.contextmanager
    def width(self, tasks: int) -> Iterator[None]:
        """The planner widens any narrower join to this setting, at a cost for each empty task."""
        settings, name = self.session.conf, "spark.sql.shuffle.partitions"
        before = settings.get(name)
        settings.set(name, tasks)
        try:
            yield
        finally:
            settings.set(name, str(before))

    def tasks(self, count: int) -> int:
        return max(self.least_tasks, math.ceil(count / self.task_rows))

    def report(self, done: Round) -> None:
        if self.on_round:
            self.on_round(done)


# A label may have any number of members. So each task's share of them asks about it once, and
# is answered apart. Then no key of any shuffle has more rows than a task had, or than there
# were tasks.
_SHARE = ["label", "task"]


def _answers(contracted: DataFrame, solved: DataFrame, tasks: int) -> DataFrame:
    """For each share, what the later rounds made of its label."""
    shares = contracted.where("id = label").select(_SHARE)
    later = solved.select(F.col("id").alias("label"), F.col("label").alias("answer"))
    return _join(shares, later, ["label"], "inner", tasks)


def _names(members: DataFrame, tasks: int) -> DataFrame:
    """For each share, the smallest member with its label in any."""
    shares = _ids.ordered(members).repartition(tasks, *_SHARE).groupBy(_SHARE)
    least = shares.agg(F.min("order").alias("least")).repartition(tasks, "label")
    name = F.min("least").over(Window.partitionBy("label"))["id"]
    return least.select(*_SHARE, name.alias("answer"))


def _join(left: DataFrame, right: DataFrame, keys: list[str], how: str, tasks: int) -> DataFrame:
    """By merging, which spills to disk and sends nothing through the driver."""
    left, right = (side.repartition(tasks, *keys) for side in (left, right))
    return left.join(right.hint("merge"), keys, how)


def _context(df: DataFrame) -> SparkContext | None:
    """Spark Connect has none."""
    try:
        return df.sparkSession.sparkContext
    except PySparkException:
        return None


def _choose_cut(df: DataFrame) -> Cut:
    """Into the checkpoint directory, if there is one."""
    if context := _context(df):
        return _cut_locally if context.getCheckpointDir() is None else _cut_to_directory
    # A server does not tell of its directory, but refuses a checkpoint if it has none.
    try:
        df.sparkSession.range(0, numPartitions=1).checkpoint()
    except PySparkException as error:
        if "checkpoint directory has not been set" in str(error).lower():
            return _cut_locally
        raise
    return _cut_to_directory


def _cut_locally(df: DataFrame) -> DataFrame:
    return df.localCheckpoint()


def _cut_to_directory(df: DataFrame) -> DataFrame:
    # Otherwise it would be computed once to be counted and again to be written.
    df.persist(StorageLevel.DISK_ONLY)
    try:
        return df.checkpoint()
    finally:
        df.unpersist()
