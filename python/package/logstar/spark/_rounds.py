"""The rounds, as the driver plans them. `docs/spark.md` has the algorithm and its proof."""

import math
import operator
import random
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from typing import Unpack

from pyspark import SparkContext, StorageLevel
from pyspark.errors import PySparkException
from pyspark.sql import DataFrame, Window
from pyspark.sql import functions as F
from pyspark.sql.types import StringType

from .._request import TableOptions, request_of
from . import _checks, _ids, _reading, _tasks

# Computes a DataFrame, and forgets how.
Cut = Callable[[DataFrame], DataFrame]


@dataclass(frozen=True, kw_only=True)
class Round:
    """One regrouping: the `rows` that it shuffled, its `tasks`, and the `most_ids` in one."""

    rows: int
    tasks: int
    most_ids: int


def components(
    df: DataFrame,
    *,
    nodes: DataFrame | None = None,
    task_rows: int = 2_000_000,
    finish_rows: int | None = None,
    seed: int | None = None,
    on_round: Callable[[Round], object] | None = None,
    **options: Unpack[TableOptions],
) -> DataFrame:
    """Say which IDs belong together: the rows of `logstar.components`, in no order.

    The work is done before this returns, in an expected logarithmic number of rounds. They
    are kept in Spark's checkpoint directory if it has one. Otherwise they are kept on
    the executors, and losing one of those fails the job.

    Args:
        df: The links.
        nodes: More IDs, in the column named id, or the only one that could hold them.
        task_rows: About the most rows that one task takes.
        finish_rows: One task finishes once at most this many rows are left. The default is
            `task_rows`, and 0 turns that off.
        seed: Seeds the random choices, on which the result does not depend.
        on_round: Is called with each round as it ends.
        options: `source`, `target`, `weight`, `min_weight`, `max_weight`, `bipartite`, `datasets`,
            `source_dataset`, `target_dataset`, `null`, `where`, `verbatim` and `strict`, as for
            `logstar.components`.
    """
    if operator.index(task_rows) < 1:
        raise ValueError(f"task_rows must be at least 1, not {task_rows}")
    frames = [df] if nodes is None else [df, nodes]
    for frame in frames:
        if not isinstance(frame, DataFrame):
            raise TypeError(f"a Spark DataFrame is needed, not {type(frame).__name__}")
    request = request_of(df.columns, options, TableOptions)
    inputs, notes = _reading.plan(request, frames)
    if inputs[0].datasets and not request.has_datasets() and not options.get("verbatim"):
        _checks.datasets(inputs, request)
    if notes["suspects_two_kinds"]:
        _checks.kinds(inputs[0], task_rows)
    cut = _choose_cut(df)
    rows = cut(_reading.summarize(inputs, task_rows))
    _checks.cells(rows, inputs[0])

    finish = task_rows if finish_rows is None else finish_rows
    coins = random.SystemRandom() if seed is None else random.Random(operator.index(seed))
    context = _context(df)
    least_tasks = max(2, context.defaultParallelism if context else 0)
    solver = _Solver(task_rows, finish, least_tasks, coins, cut, on_round)
    kinds = {kind for it in inputs for kind in it.kinds()}
    kind = StringType() if request.has_prefixes() else _ids.id_type(kinds)
    solved = solver.solve(rows.where("id is not null"))
    if notes["name_mark"]:
        solved = _ids.without_names(solved, notes["name_mark"].encode(), kind)
    return _ids.typed(solved, kind)


@dataclass
class _Solver:
    """Works on rows of `id` and `label`, among which each label has a row of itself and itself."""

    task_rows: int
    finish_rows: int
    least_tasks: int
    coins: random.Random
    cut: Cut
    on_round: Callable[[Round], object] | None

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
                members = _relabel(members, _answers(contracted, solved, tasks), tasks, self.cut)
            # Where a component has several labels at first, its smallest ID is among them,
            # and they are the members of the second round.
            if depth == 1:
                members = _relabel(members, _names(members, tasks), tasks, self.cut)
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


def _relabel(members: DataFrame, answers: DataFrame, tasks: int, cut: Cut) -> DataFrame:
    answered = _join(members, answers, _SHARE, "left", tasks)
    # The planner widens any narrower join to this setting, at a cost for each empty task.
    settings, width = members.sparkSession.conf, "spark.sql.shuffle.partitions"
    before = settings.get(width)
    settings.set(width, tasks)
    try:
        return cut(answered.select("id", F.coalesce("answer", "label").alias("label"), "task"))
    finally:
        settings.set(width, str(before))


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
