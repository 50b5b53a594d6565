#!/usr/bin/env python3
"""Time logstar beside one of rivals.py, file to file.

Needs the packages in requirements.txt, and numba for that rival.
"""

import argparse
import json
import os
import statistics
import subprocess
import sys
import tempfile
import time
from dataclasses import dataclass
from pathlib import Path

from rivals import RIVALS

KINDS = {
    "text": "groups of up to 8, and a fifth of the IDs in one; IDs like doc-5118216247-41230978",
    "int": "the same links between sparse integers",
    "uuid": "the same links between UUIDs",
    "path": "one path through text IDs, its links shuffled",
    "giant": "uniformly random links between text IDs",
}
FORMATS = ("csv", "csv.gz", "parquet")


def generate(path: str, kind: str, count: int) -> None:
    """Write `count` weighted links of this kind, in the format that `path` ends with."""
    import numpy as np
    import polars as pl

    rng = np.random.default_rng(1)
    nodes = count + 1 if kind == "path" else count // 2
    if kind == "path":
        source = rng.permutation(count)
        target = source + 1
    elif kind == "giant":
        source, target = rng.integers(0, nodes, (2, count))
    else:
        source = rng.integers(0, nodes, count)
        near = np.minimum(source // 8 * 8 + rng.integers(0, 8, count), nodes - 1)
        target = np.where(source < nodes // 5, rng.integers(0, nodes // 5, count), near)

    names = pl.Series(rng.choice(nodes * 20, nodes, replace=False))
    if kind == "uuid":
        digits = pl.Series(np.frombuffer(rng.bytes(16 * nodes).hex().encode(), "S32"))
        groups = "(.{8})(.{4})(.{4})(.{4})(.{12})"
        names = digits.cast(pl.String).str.replace(groups, "$1-$2-$3-$4-$5")
    elif kind != "int":
        prefix = pl.Series(rng.integers(0, 10**10, nodes)).cast(pl.String)
        names = "doc-" + prefix + "-" + names.cast(pl.String)

    weight = rng.random(count).round(6)
    columns = {"source": names.gather(source), "target": names.gather(target), "weight": weight}
    table = pl.DataFrame(columns)
    if path.endswith(".parquet"):
        table.write_parquet(path)
    else:
        table.write_csv(path, compression="gzip" if path.endswith(".gz") else "uncompressed")


@dataclass
class Run:
    seconds: float
    mebibytes: float
    output: bytes


def measure(command: list[str]) -> Run:
    """Wall time, peak resident memory and standard output of one run."""
    start = time.perf_counter()
    child = subprocess.Popen(command, stdout=subprocess.PIPE)
    output = child.stdout.read() if child.stdout else b""
    _, status, usage = os.wait4(child.pid, 0)
    if status:
        sys.exit(f"failed: {' '.join(command)}")
    return Run(time.perf_counter() - start, usage.ru_maxrss / 1024, output)


def race(args: argparse.Namespace, path: str, out: Path) -> None:
    """Print the medians of `args.runs` turns each."""
    command = [args.binary, args.job, path, "--quiet"]
    summary = json.loads(measure([*command, "--summary"]).output)
    ours, theirs = [], []
    for _ in range(args.runs):
        out.unlink(missing_ok=True)
        ours.append(measure([*command, "-o", str(out)]))
        if not args.alone:
            out.unlink()
            run = measure([sys.executable, __file__, "rival", args.rival, path, args.job, str(out)])
            *answer, took = json.loads(run.output.splitlines()[-1])
            if answer != [summary["nodes"], summary["components"]]:
                sys.exit(f"answers differ: {summary} against {answer}")
            theirs.append(Run(took, run.mebibytes, run.output))

    def medians(runs: list[Run]) -> tuple[float, float]:
        times, peaks = [run.seconds for run in runs], [run.mebibytes for run in runs]
        return statistics.median(times), statistics.median(peaks)

    seconds, peak = medians(ours)
    per_link, per_id = seconds * 1e9 / summary["edges"], peak * 2**20 / summary["nodes"]
    print(
        f"logstar {seconds:.2f} s, {peak:.0f} MiB: {per_link:.0f} ns a link, {per_id:.1f} B an ID"
    )
    if theirs:
        their_seconds, their_peak = medians(theirs)
        print(f"rival {their_seconds:.2f} s, {their_peak:.0f} MiB")
        print(
            f"{their_seconds / seconds:.1f} times as fast, {their_peak / peak:.1f} times as small"
        )


def main() -> None:
    kinds = "; ".join(f"{kind}: {what}" for kind, what in KINDS.items())
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("binary")
    parser.add_argument("job", choices=["components", "mst"])
    parser.add_argument("input", help=f"a file with source, target and weight, or {kinds}")
    parser.add_argument("--links", type=int, default=10_000_000)
    parser.add_argument("--format", choices=FORMATS, default="csv", help="of both files")
    parser.add_argument("--rival", choices=RIVALS, default="numba")
    parser.add_argument("--runs", type=int, default=3)
    parser.add_argument("--alone", action="store_true", help="do not run the rival")
    args = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder:
        path = args.input
        if path in KINDS:
            # In a process of its own, since children inherit this one's peak memory.
            path = str(Path(folder) / f"links.{args.format}")
            command = [sys.executable, __file__, "generate", path, args.input, str(args.links)]
            subprocess.run(command, check=True)
            os.sync()
        race(args, path, Path(folder) / f"clusters.{args.format}")


if __name__ == "__main__":
    match sys.argv[1:]:
        case ["generate", file, kind, size]:
            generate(file, kind, int(size))
        case ["rival", name, file, task, result]:
            print(json.dumps(RIVALS[name](file, task, result)))
        case _:
            main()
