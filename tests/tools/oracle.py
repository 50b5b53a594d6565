"""Runs the command on a tool's output, and holds it to what networkx makes of the same links."""

import csv
import io
import os
import shlex
import subprocess

import networkx as nx


def sh(line):
    return subprocess.run(line, shell=True, check=True, capture_output=True, text=True).stdout


def components(links, nodes=()):
    graph = nx.Graph((str(a), str(b)) for a, b in links)
    graph.add_nodes_from(map(str, nodes))
    return groups(nx.connected_components(graph))


def groups(sets):
    return sorted(sorted(map(str, members)) for members in sets)


def _run(arguments):
    command = [os.environ["LOGSTAR"], "components", *shlex.split(arguments)]
    return subprocess.run(command, capture_output=True, text=True, check=False)


def right(arguments, expected):
    """Asserts the clusters."""
    done, found = _run(arguments), {}
    assert done.returncode == 0, done.stderr
    for row in csv.DictReader(io.StringIO(done.stdout)):
        found.setdefault(row["component"], []).append(row["id"])
    assert groups(found.values()) == expected, done.stderr


def advised(arguments, advice, expected):
    """Asserts a stop with this advice, and that the advice is right."""
    refused(arguments, advice)
    right(f"{arguments} {advice}", expected)


def refused(arguments, words):
    done = _run(arguments)
    assert done.returncode == 2 and not done.stdout and words in done.stderr, done.stderr
