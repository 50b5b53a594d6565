#!/usr/bin/env python3
"""Time `similar` beside MinHash libraries on the text files of some folders, and on names.

Needs rensa, gaoya, datasketch and string_grouper, beside requirements.txt.
"""

import argparse
import csv
import json
import random
import re
import string
import sys
import unicodedata
from collections.abc import Callable, Iterator
from pathlib import Path

from timing import apart, race, run, scratch

THRESHOLD, PERMUTATIONS, WORD = 0.8, 128, re.compile(r"[^\W_]+")
Pairs = set[tuple[int, int]]


def make_corpus(folders: list[Path], megabytes: int) -> None:
    """A line for each file of prose or code, taken at random. `large.jsonl` has ten such corpora,
    whose letters are permuted so that they share nothing."""
    endings, rng = {".md", ".rst", ".txt", ".py", ".rs", ".h"}, random.Random(1)
    paths = sorted(it for folder in folders for it in folder.rglob("*") if it.suffix in endings)
    texts, left = [], megabytes * 10**6
    for path in rng.sample(paths, len(paths)):
        if left > 0 and path.is_file() and 200 < path.stat().st_size < 50_000:
            texts.append(path.read_text(errors="replace"))
            left -= len(texts[-1])
    Path("corpus.jsonl").write_text("".join(json.dumps({"text": it}) + "\n" for it in texts))
    print(len(texts), "texts,", Path("corpus.jsonl").stat().st_size, "bytes")
    with open("large.jsonl", "w") as large:
        for _ in range(10):
            letters = "".join(rng.sample(string.ascii_lowercase, 26))
            table = bytes.maketrans(
                string.ascii_letters.encode(), (letters + letters.upper()).encode()
            )
            others = (it.encode().translate(table).decode() for it in texts)
            large.writelines(json.dumps({"text": it}) + "\n" for it in others)


def make_names(count: int) -> None:
    """Firms of two or three words, of which the common are common. A fifth are misspelt copies."""
    rng = random.Random(1)
    syllables = [a + b + c for a in "bcdfghjklmnprstvwz" for b in "aeiou" for c in ["", *"lnrst"]]
    words = ["".join(rng.choices(syllables, k=rng.randint(2, 3))) for _ in range(100_000)]
    names: list[str] = []
    while len(names) < count:
        if names and rng.random() < 0.2:
            name = rng.choice(names)
            place = rng.randrange(len(name))
            names.append(name[:place] + rng.choice(["", *"aeiou"]) + name[place + 1 :])
        else:
            own = [words[int(len(words) * rng.random() ** 2)] for _ in range(rng.randint(2, 3))]
            names.append(" ".join([*own, rng.choice(["Ltd", "Inc", "GmbH", "Group", "LLC"])]))
    Path("names.csv").write_text("id,name\n" + "".join(f"{i},{n}\n" for i, n in enumerate(names)))


def shingled() -> Iterator[tuple[int, str, list[str]]]:
    """Each line with its number from 1, and its full set of shingles."""
    with open("corpus.jsonl") as lines:
        for row, line in enumerate(lines, 1):
            words = WORD.findall(unicodedata.normalize("NFKC", json.loads(line)["text"]).lower())
            runs = set(map(" ".join, zip(*(words[it:] for it in range(5)), strict=False)))
            yield row, line, list(runs) or [" ".join(words)]


def rensa(lists_pairs: bool) -> Iterator[tuple[int, str, list[int]]]:
    """Each line, with the earlier ones that it takes for duplicates. Only those that it keeps are
    remembered, unless it `lists_pairs`. The other two rivals are alike."""
    from rensa import RMinHash, RMinHashDeduplicator, RMinHashLSH

    kept = RMinHashDeduplicator(
        threshold=THRESHOLD, num_perm=PERMUTATIONS, use_lsh=True, num_bands=16
    )
    index, sketches = RMinHashLSH(THRESHOLD, PERMUTATIONS, 16), {}
    for row, line, shingles in shingled():
        sketch = RMinHash(num_perm=PERMUTATIONS, seed=42)
        sketch.update(shingles)
        if lists_pairs:
            sketches[row] = sketch
            yield (
                row,
                line,
                [it for it in index.query(sketch) if sketch.jaccard(sketches[it]) >= THRESHOLD],
            )
            index.insert(row, sketch)
        else:
            yield row, line, [] if kept.add(str(row), sketch) else [0]


def gaoya(lists_pairs: bool) -> Iterator[tuple[int, str, list[int]]]:
    from gaoya.minhash import MinHashStringIndex

    index = MinHashStringIndex(
        32, THRESHOLD, 16, 8, analyzer="word", lowercase=True, ngram_range=(5, 5)
    )
    with open("corpus.jsonl") as lines:
        for row, line in enumerate(lines, 1):
            text = " ".join(WORD.findall(json.loads(line)["text"]))
            yield row, line, (found := index.query(text))
            if lists_pairs or not found:
                index.insert_document(row, text)


def datasketch(lists_pairs: bool) -> Iterator[tuple[int, str, list[int]]]:
    from datasketch import MinHash, MinHashLSH

    index, empty = MinHashLSH(THRESHOLD, PERMUTATIONS), MinHash(PERMUTATIONS)
    for row, line, shingles in shingled():
        sketch = empty.copy()
        sketch.update_batch([it.encode() for it in shingles])
        yield row, line, (found := index.query(sketch))
        if lists_pairs or not found:
            index.insert(row, sketch)


RIVALS: dict[str, Callable[[bool], Iterator[tuple[int, str, list[int]]]]] = {
    rival.__name__: rival for rival in (rensa, gaoya, datasketch)
}


def score(name: str) -> None:
    with open("pairs.csv") as lines:
        true: Pairs = {(int(a), int(b)) for a, b, _ in list(csv.reader(lines))[1:]}
    found = {(other, row) for row, _, others in RIVALS[name](True) for other in others}
    print(f"| {name} | {len(true - found)} missed | {len(found - true)} false | of {len(true)} |")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("binary")
    parser.add_argument("folders", nargs="+", type=lambda it: Path(it).resolve())
    parser.add_argument("--megabytes", type=int, default=110)
    parser.add_argument("--names", type=int, default=1_000_000)
    parser.add_argument("--string-grouper", action="store_true", help="give it the names too")
    parser.add_argument("--runs", type=int, default=5)
    args, own = parser.parse_args(), [sys.executable, str(Path(__file__).resolve())]
    with scratch(args.binary) as ours:
        apart(make_corpus, args.folders, args.megabytes)
        jobs = {it: f"corpus.jsonl --threshold {it}" for it in ("0.8", "0.5")} | {
            "large": "large.jsonl"
        }
        race(
            {
                name: ours(f"similar {it} --text text --unique kept.jsonl")
                for name, it in jobs.items()
            },
            args.runs,
        )
        race({name: [*own, "rival", name] for name in RIVALS}, 1)
        run(ours("similar corpus.jsonl --text text --links pairs.csv"))
        for name in RIVALS:
            apart(score, name)
        apart(make_names, args.names)
        names = ours("similar names.csv --text name --shingle chars:3")
        race({"names": names}, args.runs)
        if args.string_grouper:
            race({"string_grouper": [*own, "names"]}, 1)


if __name__ == "__main__":
    match sys.argv[1:]:
        case ["rival", rival]:
            with open("kept.jsonl", "w") as kept_lines:
                kept_lines.writelines(line for _, line, found in RIVALS[rival](False) if not found)
        case ["names"]:
            import pandas as pd
            from string_grouper import group_similar_strings

            firms = pd.read_csv("names.csv")["name"]
            group_similar_strings(firms, min_similarity=THRESHOLD).to_csv("out.csv")
        case _:
            main()
