"""Turn a table of links between arbitrary IDs into clusters.

>>> import logstar, pyarrow
>>> links = pyarrow.table({"source": ["d", "b", "x"], "target": ["b", "c", "y"]})
>>> logstar.components(links).to_pydict()
{'id': ['d', 'b', 'c', 'x', 'y'], 'component': ['b', 'b', 'b', 'x', 'x']}

`logstar.spark` does the same for links that outgrow one machine.

The functions `inspect`, `linkage` and `stats` are left out of `from logstar import *`, where they
would hide the standard library's and scipy's names.
"""

import atexit as _atexit

from . import _native
from ._clusters import compare, label, track, why
from ._clusters import stats as stats
from ._index import Index
from ._inspect import Inspection
from ._inspect import inspect as inspect
from ._linkage import linkage as linkage
from ._links import components, mst, sweep
from ._rules import group, resolve, review
from ._similar import similar
from ._union_find import UnionFind
from ._verify import Verdict, verify

__all__ = [
    "Index",
    "Inspection",
    "UnionFind",
    "Verdict",
    "compare",
    "components",
    "group",
    "label",
    "mst",
    "resolve",
    "review",
    "similar",
    "sweep",
    "track",
    "verify",
    "why",
]
__version__: str = _native.VERSION

# Pickles name a class by its module, and the private ones may move.
for _class in (Index, Inspection, UnionFind, Verdict):
    _class.__module__ = __name__
_atexit.register(_native.wait_for_work)
