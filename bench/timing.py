"""Runs commands in turns, in a folder of their own, and prints their medians."""

import contextlib
import multiprocessing
import os
import statistics
import subprocess
import tempfile
import time
from collections.abc import Callable, Iterator
from typing import Any


def run(line: list[str]) -> tuple[float, float]:
    """Its seconds, and its peak in MiB."""
    start = time.perf_counter()
    _, status, usage = os.wait4(subprocess.Popen(line).pid, 0)
    if status:
        raise SystemExit(f"{line} failed")
    return time.perf_counter() - start, usage.ru_maxrss / 1024


def race(contestants: dict[str, list[str]], runs: int) -> None:
    """Each may write `out.csv`, which is a new file every time."""

    def fresh(line: list[str]) -> tuple[float, float]:
        with contextlib.suppress(FileNotFoundError):
            os.remove("out.csv")
        return run(line)

    os.sync()
    rounds = [[fresh(line) for line in contestants.values()] for _ in range(runs)]
    for name, results in zip(contestants, zip(*rounds, strict=True), strict=True):
        seconds, peak = map(statistics.median, zip(*results, strict=True))
        print(f"| {name} | {seconds:.2f} s | {peak:.0f} MiB |", flush=True)


def apart(make: Callable[..., None], *arguments: Any) -> None:
    """A child's peak starts at its parent's, so data is made in another process."""
    process = multiprocessing.Process(target=make, args=arguments)
    process.start()
    process.join()
    if process.exitcode:
        raise SystemExit(f"{make.__name__} failed")


@contextlib.contextmanager
def scratch(binary: str) -> Iterator[Callable[..., list[str]]]:
    """Enters a new folder, and gives what makes a command line of some words."""
    binary = os.path.abspath(binary)

    def ours(words: str, out: str = "out.csv") -> list[str]:
        return [binary, *words.split(), "-q", "-o", out]

    with tempfile.TemporaryDirectory() as folder, contextlib.chdir(folder):
        yield ours
