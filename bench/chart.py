#!/usr/bin/env python3
"""Draw docs/benchmarks.svg from the first table of docs/benchmarks.md."""

from pathlib import Path

import matplotlib
from matplotlib.figure import Figure

PAGE = Path(__file__).parents[1] / "docs" / "benchmarks.md"


def first_table() -> list[dict[str, str]]:
    blocks = PAGE.read_text().split("\n\n")
    lines = next(block for block in blocks if block.startswith("|")).splitlines()
    header, _, *rows = ([cell.strip(" `") for cell in line.split("|")[1:-1]] for line in lines)
    return [dict(zip(header, row, strict=True)) for row in rows]


def main() -> None:
    # Text stays text, and the same table gives the same file.
    matplotlib.rcParams.update({"svg.fonttype": "none", "svg.hashsalt": "logstar"})
    rows = first_table()
    figure = Figure(figsize=(9, 4.2), layout="constrained")
    panels = figure.subplots(1, 2, sharey=True)
    for axes, unit, title in zip(panels, ("s", "MiB"), ("Seconds", "Peak MiB"), strict=True):
        for name, shift, colour in (("logstar", -0.2, "#0b62a4"), ("rival", 0.2, "#b5b5b5")):
            cells = [row[f"{name}, {unit}"] for row in rows]
            places = [place + shift for place in range(len(rows))]
            bars = axes.barh(places, list(map(float, cells)), 0.4, color=colour, label=name)
            axes.bar_label(bars, cells, padding=3, fontsize=8)
        axes.set(title=f"{title} for 10 million links", xticks=[], xmargin=0.1)
        axes.spines[["top", "right", "bottom"]].set_visible(False)
    panels[0].set_yticks(range(len(rows)), [row["Arguments"] for row in rows])
    panels[0].invert_yaxis()
    names = ["logstar", "rival"]
    figure.legend(panels[0].containers, names, loc="outside lower center", ncols=2, frameon=False)
    figure.savefig(PAGE.with_suffix(".svg"), metadata={"Date": None, "Creator": None})


if __name__ == "__main__":
    main()
