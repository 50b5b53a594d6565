"""Tables that take more than names to read, and what each reader must make of them."""

import re
import warnings

import pyarrow as pa

SPLINK = {
    "match_weight": [4.5, 3.5, -2.5],
    "match_probability": [0.96, 0.92, 0.15],
    "source_dataset_l": ["crm", "crm", "web"],
    "source_dataset_r": ["web", "shop", "shop"],
    "urn_l": [1, 3, 4],
    "urn_r": [2, 5, 1],
}
UNKNOWN = {"zq": [0.5, 0.25, 0.75], "kept": ["r1", "r2", "r7"], "gone": ["r2", "r3", "r8"]}
UNMATCHED = {"source": ["a", "b", "c"], "target": ["NULL", "x", "NULL"], "ok": [True, False, True]}
THREE = {"head": ["a", "b", "c"], "tail": ["b", "c", "d"], "via": ["c", "a", "b"]}
STRONG = {"weight": "match_probability", "min_weight": 0.9}
NODES = {"name": ["Ann", "Bo"], "source_dataset": ["crm", "crm"], "urn": [1, 9]}

# The table, the keywords, the clusters or None for an error, and a pattern for any message.
CASES = [
    (SPLINK, {}, None, 'the ID "1" is in the datasets "crm" and "shop".*pass datasets=True'),
    (SPLINK, {"datasets": True, **STRONG}, "crm:1+web:2 crm:3+shop:5 shop:1 web:4", None),
    (SPLINK, {"datasets": True, "min_weight": 0.9}, None, "choose with weight="),
    (
        SPLINK,
        {"datasets": True, "where": "match_weight > 4", "nodes": NODES},
        "crm:1+web:2 crm:3 crm:9 shop:1 shop:5 web:4",
        None,
    ),
    (UNKNOWN, {"min_weight": 0.5, "strict": True}, "r1+r2 r3 r7+r8", None),
    (
        UNKNOWN,
        {"bipartite": True, "max_weight": 0.3},
        "gone:r2 gone:r3+kept:r2 gone:r8 kept:r1 kept:r7",
        None,
    ),
    (UNMATCHED, {}, "NULL+a+c b+x", 'links others together; if it means no match pass null="NULL"'),
    (UNMATCHED, {"null": "NULL", "where": ["ok = true"]}, "a b c x", None),
    (UNMATCHED, {"verbatim": True}, "NULL+a+c b+x", None),
    (UNMATCHED, {"strict": True}, None, "an error under strict=True"),
    (THREE, {}, "a+b+c+d", 'or source="head" target="tail" to confirm'),
]


def assert_reads(components, convert, columns, options, expected, pattern):
    """`components` gives anything that pyarrow takes, and `convert` makes its inputs."""
    if "nodes" in options:
        options = {**options, "nodes": convert(pa.table(options["nodes"]))}
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        try:
            rows = pa.table(components(convert(pa.table(columns)), **options)).to_pylist()
        except ValueError as error:
            assert expected is None and re.search(pattern, str(error)), error
            return
    clusters = {}
    for row in rows:
        clusters.setdefault(row["component"], []).append(row["id"])
    assert " ".join(sorted("+".join(sorted(ids)) for ids in clusters.values())) == expected
    said = [str(warning.message) for warning in caught if warning.category is UserWarning]
    assert [bool(re.search(pattern or "^$", text)) for text in said] == [True] * bool(pattern), said
