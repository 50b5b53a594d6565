#!/usr/bin/env python3
"""Time `logstar verify` beside numpy multiplying again, from .npy files.

The rival loads or maps the files, whichever is faster; its start-up and imports are not counted.
"""

import argparse
import os
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from typing import Literal

import numpy as np


def rival(paths: list[Path], mode: Literal["r"] | None) -> float:
    start = time.perf_counter()
    a, b, c = (np.load(path, mmap_mode=mode) for path in paths)
    # The default tolerance would fail an honest float32 product.
    if not np.allclose(a @ b, c, atol=1e-2 if c.dtype == np.float32 else 1e-8):
        sys.exit("the rival rejects the product")
    return time.perf_counter() - start


def ours(binary: str, paths: list[Path]) -> float:
    start = time.perf_counter()
    subprocess.run([binary, "verify", "-q", *paths], stdout=subprocess.DEVNULL, check=True)
    return time.perf_counter() - start


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("binary")
    parser.add_argument("--dtype", choices=["float64", "float32", "int64"], default="float64")
    parser.add_argument("--size", type=int, default=4096)
    parser.add_argument("--runs", type=int, default=5)
    parser.add_argument("--alone", action="store_true", help="do not run the rival")
    args = parser.parse_args()

    factors = np.random.default_rng(1).standard_normal((2, args.size, args.size))
    # Small integers have an exact product in floats, which is far quicker to compute.
    a, b = (factors * 1000).round() if args.dtype == "int64" else factors.astype(args.dtype)
    with tempfile.TemporaryDirectory() as folder:
        paths = [Path(folder) / f"{name}.npy" for name in "abc"]
        for path, matrix in zip(paths, [a, b, a @ b], strict=True):
            np.save(path, matrix.astype(args.dtype))
        os.sync()
        our_times, loading, mapping = [], [], []
        for _ in range(args.runs):
            # The rival's threads spin for a while after their work.
            time.sleep(0.3)
            our_times.append(ours(args.binary, paths))
            if not args.alone:
                loading.append(rival(paths, None))
                mapping.append(rival(paths, "r"))
    seconds = statistics.median(our_times)
    print(f"logstar {seconds:.3f} s")
    if not args.alone:
        theirs = min(statistics.median(loading), statistics.median(mapping))
        print(f"rival {theirs:.2f} s: {theirs / seconds:.1f} times as fast")


if __name__ == "__main__":
    main()
