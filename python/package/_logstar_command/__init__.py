"""Starts the `logstar` command.

It stands outside the package, whose import of numpy and pyarrow takes longer than most commands.
"""

import os
import signal
import sys
from importlib.machinery import PathFinder
from importlib.util import find_spec, module_from_spec
from types import ModuleType


def _native() -> ModuleType:
    package = find_spec("logstar")
    folders = package.submodule_search_locations if package else None
    spec = PathFinder.find_spec("logstar._native", folders or [])
    if spec is None or spec.loader is None:
        raise ImportError("its native module is missing")
    module = module_from_spec(spec)
    spec.loader.exec_module(module)
    return module


def main() -> int:
    """Leaves the process as the compiled command finds it, and runs that command's code."""
    # Python's handler would wait for the job to end.
    if signal.getsignal(signal.SIGINT) is signal.default_int_handler:
        signal.signal(signal.SIGINT, signal.SIG_DFL)
    # The next file to be opened would otherwise take the place of a closed stream.
    for stream in (sys.__stdin__, sys.__stdout__, sys.__stderr__):
        if stream is None:
            os.open(os.devnull, os.O_RDWR)
    try:
        native = _native()
    except ImportError as error:
        print(f"error: install logstar again: {error}", file=sys.stderr)
        return 2
    status: int = native.run_command(["logstar", *sys.argv[1:]])
    return status
