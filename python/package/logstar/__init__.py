"""Turn a table of links between arbitrary IDs into clusters.

>>> import logstar, pyarrow
>>> links = pyarrow.table({"source": ["d", "b", "x"], "target": ["b", "c", "y"]})
>>> logstar.components(links).to_pydict()
{'id': ['d', 'b', 'c', 'x', 'y'], 'component': ['b', 'b', 'b', 'x', 'x']}

`logstar.spark` does the same for links that outgrow one machine.
"""

import atexit as _atexit

from . import _native
from ._index import Index
from ._inspect import Inspection, inspect
from ._linkage import linkage
from ._links import components, mst, sweep
from ._review import compare, label, stats, why
from ._rules import group, resolve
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
    "inspect",
    "label",
    "linkage",
    "mst",
    "resolve",
    "stats",
    "sweep",
    "verify",
    "why",
]
__version__: str = _native.VERSION

# Pickles name a class by its module, and the private ones may move.
for _class in (Index, Inspection, UnionFind, Verdict):
    _class.__module__ = __name__
_atexit.register(_native.wait_for_work)
