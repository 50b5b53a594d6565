"""Tables that take more than names to read, and what each reader must make of them."""

import re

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
WORDS = {"source": ["ZA", "BW"], "target": ["NA", "NA"]}
THREE = {"gene": ["a", "b", "c"], "protein": ["b", "c", "d"], "via": ["c", "a", "b"]}
KINDS = {"user_id": [1, 2], "item_id": [2, 3]}
STAFF = {"id": [1, 2, 3], "manager_id": [0, 0, 1]}
MEMBERS = {"record_id": ["1", "2", "3"], "cluster_id": [2, 1, 2]}
SCORES = {"id1": ["a", "b"], "id2": ["b", "c"], "match_probability": [0.9, 0.2]}
STRONG = {"weight": "match_probability", "min_weight": 0.9}
NODES = {"name": ["Ann", "Bo"], "source_dataset": ["crm", "crm"], "urn": [1, 9]}

# The table, the keywords, the clusters or None for an error, and a pattern for that.
CASES = [
    (SPLINK, STRONG, None, 'the ID "1" is in the datasets "crm" and "shop".*pass datasets=True'),
    (SPLINK, {"datasets": True, **STRONG}, "crm:1+web:2 crm:3+shop:5 shop:1 web:4", None),
    (SPLINK, {"datasets": True, "min_weight": 0.9}, None, 'pass weight="match_'),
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
    (UNMATCHED, {}, "a b+x c", None),
    (UNMATCHED, {"null": "NULL", "where": ["ok = true"]}, "a b c x", None),
    (UNMATCHED, {"verbatim": True}, "NULL+a+c b+x", None),
    (WORDS, {}, None, 'would join "(ZA|BW)" and .*pass null="NA"'),
    (WORDS, {"null": "NA"}, "BW ZA", None),
    (THREE, {}, None, 'pass source="gene" target="protein"'),
    (KINDS, {}, None, "2 is at both ends.*bipartite=True"),
    (KINDS, {"bipartite": True}, "item_id:2+user_id:1 item_id:3+user_id:2", None),
    (KINDS, {"source": "user_id", "target": "item_id"}, "1+2+3", None),
    ({"user_id": [1, 2], "item_id": [7, 7]}, {}, "1+2+7", None),
    (STAFF, {}, None, 'pass null="0"'),
    (STAFF, {"null": 0}, "1+3 2", None),
    ({"source": [1, 2], "target": [-1, -1]}, {}, None, 'pass null="-1"'),
    ({"source": [1, 2, -2], "target": [-1, -1, 1]}, {}, "-1+-2+1+2", None),
    ({"source": ["1", "2"], "target": ["2.0", "3"]}, {}, "1+2+3", None),
    ({"source": ["\u00e9", "e\u0301"], "target": ["x", "y"]}, {}, None, "Unicode form"),
    (MEMBERS, {}, "1+3 2", None),
    (SCORES, {"min_weight": 90}, None, "min_weight=0.9"),
    (SCORES, {"min_weight": 0.9}, "a+b c", None),
]


def assert_reads(components, convert, columns, options, expected, pattern):
    """`components` gives anything that pyarrow takes, and `convert` makes its inputs."""
    if "nodes" in options:
        options = {**options, "nodes": convert(pa.table(options["nodes"]))}
    try:
        rows = pa.table(components(convert(pa.table(columns)), **options)).to_pylist()
    except ValueError as error:
        assert expected is None and re.search(pattern, str(error)), error
        return
    clusters = {}
    for row in rows:
        clusters.setdefault(row["component"], []).append(str(row["id"]))
    assert " ".join(sorted("+".join(sorted(ids)) for ids in clusters.values())) == expected
