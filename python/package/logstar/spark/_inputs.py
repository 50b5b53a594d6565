"""Reads the inputs of a job in turn, since the links bear on how the others are read."""

from dataclasses import dataclass, replace

import pyarrow as pa
from pyspark.sql import DataFrame
from pyspark.sql import functions as F

from .. import _native
from .._request import Request
from . import _checks, _ids, _reading, _tasks
from ._reading import Input, Trial
from ._rounds import Solver


@dataclass
class Read:
    """The `rows` that some inputs come to. The `notes` are those of the first."""

    inputs: list[Input]
    notes: "_native.Notes"
    rows: DataFrame
    facts: list[str]


def read(
    job: _tasks.Job,
    request: Request,
    df: DataFrame,
    nodes: DataFrame | None,
    solver: Solver,
    only_nodes: bool = False,
) -> Read:
    """With `only_nodes`, one machine reads the nodes after only the top of the links."""
    trial, own = Trial(df), request if nodes is None else _tasks.without_columns(request)
    first, notes = _reading.plan(job, own, "links", trial)
    if notes["suspects_two_kinds"]:
        _checks.kinds(first, solver.task_rows)
    inputs, rows = [first], solver.cut(first.read(solver.task_rows))
    if nodes is not None:
        records = Trial(nodes)
        if only_nodes:
            request = replace(request, linked_ids=_texts(trial.first.select(first.ids)))
        else:
            linked = _among(_texts(records.first), _ids.ends(rows))
            request = replace(request, linked_ids=linked, facts=_checks.Report.of(rows).facts)
        inputs.append(_reading.plan(job, request, "nodes", records, first)[0])
        rows = rows.union(solver.cut(inputs[1].read(solver.task_rows)))
    if first.datasets and not request.has_datasets() and not request.options.get("verbatim"):
        _checks.datasets(inputs, request)
    report = _checks.cells(rows, first)
    if report.has_other_forms:
        _checks.forms(_ids.ends(rows))
    return Read(inputs, notes, rows.where("id is not null"), report.facts)


def pairs(name: str, df: DataFrame, links: Read, solver: Solver) -> DataFrame:
    """`apart` or `verdicts`, each end as the spellings that it may mean."""
    first = links.inputs[0]
    request = replace(first.reader.request, facts=links.facts)
    table, _ = _reading.plan(_tasks.SPELL, request, name, Trial(df), first)
    rows = solver.cut(table.read(solver.task_rows))
    _checks.pair_cells(rows, name)
    return rows.where("id is not null").select("sources", "targets", "is_same")


def _texts(top: pa.Table) -> list[str]:
    columns = (it if "binary" in str(it.type) else it.cast(pa.string()) for it in top.columns)
    cells = {cell for column in columns for cell in column.drop_null().to_pylist()}
    return [it if isinstance(it, str) else it.decode(errors="replace") for it in cells]


def _among(texts: list[str], ids: DataFrame) -> list[str]:
    few = ids.sparkSession.createDataFrame([(it.encode(),) for it in texts], "id binary")
    return [it.decode() for (it,) in ids.join(F.broadcast(few), "id", "semi").distinct().collect()]
