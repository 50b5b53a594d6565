"""`components`: the links are summarized as they are read, and then the rounds follow."""

from typing import Any, Unpack

from pyspark.sql import DataFrame

from .._request import TableOptions, request_of
from . import _ids, _inputs, _reading, _tasks
from ._rounds import RoundOptions, Solver


class ComponentOptions(TableOptions, RoundOptions, total=False):
    """Those of `components`."""


def components(
    df: DataFrame, *, nodes: DataFrame | None = None, **options: Unpack[ComponentOptions]
) -> DataFrame:
    """Say which IDs belong together: the rows of `logstar.components`, in no order.

    The work is done before this returns, in an expected logarithmic number of rounds. They
    are kept in Spark's checkpoint directory if it has one. Otherwise they are kept on
    the executors, and losing one of those fails the job.

    Args:
        df: The links.
        nodes: More IDs, in the column named id, or the only one that could hold them.
        options: `source`, `target`, `weight`, `min_weight`, `max_weight`, `bipartite`, `datasets`,
            `source_dataset`, `target_dataset`, `null`, `where`, `verbatim` and `strict`, as for
            `logstar.components`, and these.

            `task_rows`: About the most rows that one task takes. The default is 2,000,000.

            `finish_rows`: One task finishes once at most this many rows are left. The default is
            `task_rows`, and 0 turns that off.

            `seed`: Seeds the random choices, on which the result does not depend.

            `on_round`: Is called with each round as it ends.
    """
    _reading.require_frames(df, nodes)
    given: dict[str, Any] = dict(options)
    solver, request = Solver(df, given), request_of(df.columns, given, TableOptions)
    read = _inputs.read(_tasks.COMPONENTS, request, df, nodes, solver)
    solved, kind = solver.solve(read.rows), _reading.id_type(read.inputs)
    if mark := read.notes["name_mark"]:
        solved = _ids.without_names(solved, mark.encode(), kind)
    return _ids.clusters(solved, kind)
