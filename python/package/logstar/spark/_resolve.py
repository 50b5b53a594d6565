"""`resolve`: the rounds find the components, and then each task resolves whole ones."""

from dataclasses import replace
from functools import partial, reduce
from typing import Any, Unpack

from pyspark.sql import DataFrame
from pyspark.sql import functions as F

from .._request import Request, TableOptions, request_of
from .._rules import RuleOptions, rule_flags
from . import _checks, _ids, _inputs, _reading, _tasks
from ._reading import Input
from ._rounds import RoundOptions, Solver


class _Flags(TableOptions, RuleOptions, total=False):
    pass


class ResolveOptions(_Flags, RoundOptions, total=False):
    """Those of `resolve`."""


def resolve(
    df: DataFrame,
    *,
    nodes: DataFrame | None = None,
    only_nodes: bool = False,
    apart: DataFrame | None = None,
    verdicts: DataFrame | None = None,
    kept: bool = False,
    refused: bool = False,
    **options: Unpack[ResolveOptions],
) -> Any:
    """Cluster by a linkage, and under rules: the rows of `logstar.resolve`, in no order.

    One task resolves each component, so one with more than `task_rows` links is an error.

    Args:
        df: The links.
        nodes, only_nodes, apart, verdicts, kept, refused: As for `logstar.resolve`.
        options: Those of `components`, and the linkage and rules of `logstar.resolve`.

    Returns:
        A DataFrame. With `kept` or `refused`, a tuple of that and those.
    """
    _reading.require_frames(df, nodes, apart, verdicts)
    if only_nodes and nodes is None:
        raise ValueError("only_nodes needs nodes")
    given: dict[str, Any] = dict(options)
    solver, flags = Solver(df, given), rule_flags(given)
    request = request_of(df.columns, given, _Flags)
    request.options.update(flags)
    read = _inputs.read(_tasks.RESOLVE, request, df, nodes, solver, only_nodes)
    rows, notes, tasks = read.rows, read.notes, solver.tasks(read.rows.count())
    if notes["name_mark"]:
        raise ValueError("these are IDs and their clusters, but links are needed here")
    if options.get("prefer") and rows.where("kind = 'rank'").select("key").distinct().count() > 1:
        fact = "prefer: the first nodes have no value, and the others are of several kinds"
        raise ValueError(f"{fact}; cast the column to numbers or times")
    tables = {"apart": apart, "verdicts": verdicts}
    spelt = {
        name: _inputs.pairs(name, it, read, solver) for name, it in tables.items() if it is not None
    }

    with solver.width(tasks):
        if spelt and not options.get("verbatim"):
            ends = [it.select(F.explode(F.concat("sources", "targets"))) for it in spelt.values()]
            _checks.forms(reduce(DataFrame.union, ends, _ids.ends(rows)))
        if only_nodes:
            if request.has_prefixes() and not options.get("verbatim"):
                _check_prefixes(rows)
            rows = solver.cut(_among_nodes(rows))
        summary = solver.cut(
            solver.summarize(_pairs(rows.where("kind in ('link', 'lone', 'node')")))
        )
        for name, it in spelt.items():
            known = _known(
                name, it, summary, solver, may_be_unknown=only_nodes and name == "verdicts"
            )
            rows = rows.union(known)
    if spelt:
        summary = solver.cut(summary.union(solver.summarize(_pairs(rows.where("kind = 'same'")))))
    labels = solver.solve(summary).select("id", "label")

    settings = request.options | {"distance": notes["is_distance"], "only_nodes": only_nodes}
    with solver.width(tasks):
        _check_sizes(rows, labels, solver.task_rows, notes["is_distance"])
        whole = rows.join(labels.hint("merge"), "id").repartition(tasks, "label")
        batch = _tasks.Batch(replace(request, options=settings), notes["sides"], kept, refused)
        task = partial(_tasks.resolve, most=solver.task_rows, batch=batch)
        found = solver.cut(whole.sortWithinPartitions("label").mapInArrow(task, _tasks.RESOLVED))
    _check_columns(found, rows, request)
    return _results(found, read.inputs, kept, refused)


def _pairs(rows: DataFrame) -> DataFrame:
    return rows.select("id", F.when(F.length("other") > 0, F.col("other")).otherwise(F.col("id")))


def _among_nodes(rows: DataFrame) -> DataFrame:
    """Without the IDs that are no nodes, or their links."""
    nodes = rows.where("kind = 'node'").select("id").hint("merge")
    linked = _ids.ends(rows.where("kind in ('link', 'lone')"))
    if not linked.isEmpty() and linked.distinct().join(nodes, "id", "semi").isEmpty():
        fact = "only_nodes leaves no link, since the nodes have none of their IDs"
        raise ValueError(f"{fact}; see that they are spelt alike")
    links = rows.where("kind = 'link'").join(nodes, "id", "semi")
    links = links.join(nodes.toDF("other"), "other", "semi")
    return rows.where("kind not in ('link', 'lone')").unionByName(links)


def _check_prefixes(rows: DataFrame) -> None:
    """Fails if a side or a dataset of the links has no node."""
    prefix = F.substring_index(F.col("id").cast("string"), ":", 1).alias("prefix")
    linked, nodes = (
        it.select(prefix).distinct()
        for it in (_ids.ends(rows.where("kind in ('link', 'lone')")), rows.where("kind = 'node'"))
    )
    for (name,) in linked.join(nodes, "prefix", "anti").orderBy("prefix").limit(1).collect():
        fact = f"only_nodes would erase every ID that starts with {name + ':'!r}"
        raise ValueError(f"{fact}; give those nodes too, or if all is as meant, pass verbatim=True")


def _known(
    name: str, spelt: DataFrame, ids: DataFrame, solver: Solver, may_be_unknown: bool
) -> DataFrame:
    """The pairs whose IDs are both known, each by the likeliest of its spellings that is."""
    guesses = spelt.select("*", F.posexplode(F.concat("sources", "targets")).alias("place", "id"))
    met = guesses.join(ids.select("id").hint("merge"), "id", "semi")
    is_source = F.col("place") < F.size("sources")
    ends = [F.min_by("id", F.when(it, F.col("place"))) for it in (is_source, ~is_source)]
    pairs = solver.cut(met.groupBy(spelt.columns).agg(ends[0].alias("id"), ends[1].alias("other")))
    if pairs.isEmpty() and not spelt.isEmpty() and not may_be_unknown:
        effect = "changes" if name == "verdicts" else "forbids"
        fact = f"{name} {effect} nothing, since none of its IDs is among the links"
        raise ValueError(f"{fact}; see that it spells them as the links do")
    kind = F.when(F.col("is_same"), "same").otherwise("different")
    return pairs.dropna().select("id", "other", F.lit(0.0), kind, F.lit(0))


def _check_sizes(rows: DataFrame, labels: DataFrame, most: int, is_distance: bool) -> None:
    links = rows.where("kind in ('link', 'same')")
    if links.count() <= most:
        return
    # A hub is counted before it is joined.
    counts = labels.join(links.groupBy("id").count().hint("merge"), "id", "left")
    sizes = counts.groupBy("label").agg(F.count("*"), F.sum("count").alias("links"))
    largest = sizes.where(F.col("links") > most).orderBy(F.desc("links"), "label")
    for name, ids, count in largest.limit(1).collect():
        limit = "lower max_weight" if is_distance else "raise min_weight"
        raise ValueError(
            f"the component of {name.decode(errors='replace')!r} has {ids:,} IDs and {count:,} "
            f"links, and a task takes {most:,}; {limit} so that it comes apart, or if the "
            "executors have the memory, raise task_rows"
        )


def _check_columns(found: DataFrame, rows: DataFrame, request: Request) -> None:
    """Fails if a column of the nodes had a use in no task."""
    asked = [(flag, it) for flag in ("distinct", "agree") for it in request.options[flag]]
    asked += [("prefer", it) for it in [request.options.get("prefer")] if it]
    if not asked or rows.where("kind in ('link', 'lone')").isEmpty():
        return
    used = {key for (key,) in found.where("kind = 'used'").select("weight").distinct().collect()}
    for key, (flag, column) in enumerate(asked):
        if key not in used:
            effect = "prefers" if flag == "prefer" else "forbids"
            fact = f'{flag}="{column}" {effect} nothing, since no ID of the links has a value there'
            raise ValueError(f"{fact}; see that the nodes spell their IDs as the links do")


def _results(found: DataFrame, inputs: list[Input], kept: bool, refused: bool) -> Any:
    kind = _reading.id_type(inputs)
    ends = [_ids.typed(F.col(name), kind) for name in ("id", "label")]
    links = found.select(*ends, "weight", "kind").toDF("source", "target", "weight", "rule")
    tables = [_ids.clusters(found.where("kind = 'cluster'"), kind)]
    tables += [links.where("rule = 'kept'").drop("rule")] * kept
    tables += [links.where("rule not in ('cluster', 'kept', 'used')")] * refused
    return tuple(tables) if kept or refused else tables[0]
