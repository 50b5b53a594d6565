"""Warnings, which point at the caller's own line."""

import sys
import warnings
from types import FrameType


def warn(doubt: str) -> None:
    frame: FrameType | None = sys._getframe()
    level = 1
    while frame and frame.f_globals.get("__name__", "").partition(".")[0] in (
        "logstar",
        "contextlib",
    ):
        frame, level = frame.f_back, level + 1
    warnings.warn(doubt, stacklevel=level)
