import itertools
import random

import pytest

LINKS = ("source", "target", "score")


def test_verdicts_survive_a_reload_and_give_the_clusters_shown(review):
    ids = ['a "b", c', "=cmd|x!A1", "'=1+1", "</script><img src=x onerror=alert(1)>", "007"]
    review.write("links.csv", [LINKS, *zip(ids, ids[1:], [0.9, 0.6, 0.8, 0.7], strict=False)])
    review.write(
        "nodes.csv", [("id", "<b>{data}"), *((id, "<!--<script>/*script*/") for id in ids)]
    )
    review.open()
    assert review.parts() == {frozenset(ids)} and review.page.locator("img, b").count() == 0
    review.page.click("#different")
    for key in "dusd":
        review.page.keyboard.press(key)
    review.page.reload()
    assert review.text("progress").startswith("3 of 4 links answered. Not saved")
    shown = review.parts()
    assert shown == {frozenset(it) for it in (ids[:2], ids[2:3], ids[3:])} == review.resolved()
    assert "Not saved" not in review.text("progress")
    assert '"=' not in (review.folder / review.saved).read_text()

    review.open(f"--verdicts {review.saved}")
    assert review.text("progress") == "0 of 1 link answered."
    review.page.keyboard.press("d")
    assert review.parts() <= review.resolved()


def test_a_contradiction_is_not_taken(review):
    review.write("links.csv", [LINKS, ("a", "b", 0.9), ("b", "c", 0.8), ("a", "c", 0.5)])
    review.write("nodes.csv", [("id", "name"), ("a", "Ann"), ("b", "Ann"), ("c", "Anne")])
    review.open()
    assert review.page.locator("#records td.odd").all_text_contents() == ["Anne"]
    for key in "ss":
        review.page.keyboard.press(key)
    review.page.dispatch_event("svg .other", "click")
    review.page.keyboard.press("d")
    assert review.text("clash").startswith("Not taken: a and c")
    assert review.resolved() == {frozenset("abc")}


@pytest.mark.parametrize("rules", ["", "--max-size 5 --agree born", "--distinct kind --distance"])
@pytest.mark.parametrize(
    "linkage",
    [
        "single --cut 0.6",
        "representative --prefer max:kind",
        "average --cut 0.4 --missing 0.2",
        "complete",
    ],
)
def test_the_parts_are_those_of_resolve(review, linkage, rules):
    for seed in range(3):
        rng = random.Random(f"{seed} {linkage} {rules}")
        pairs = [
            it
            for it in itertools.permutations(range(24), 2)
            if rng.random() < (0.4 if it[0] // 8 == it[1] // 8 else 0.01)
        ]
        review.write(
            "links.csv",
            [("source", "target", "weight"), *((*it, rng.randint(1, 9) / 10) for it in pairs)],
        )
        nodes = [(id, rng.choice(["", "", 1961, 1984]), rng.randrange(15)) for id in range(24)]
        review.write("nodes.csv", [("id", "born", "kind"), *nodes])
        review.write(
            "old.csv",
            [("source", "target", "verdict"), (1, 2, "different")]
            + [(9, 20, "same")] * (not rules),
        )
        review.open(f"--linkage {linkage} {rules} --verdicts old.csv")
        for key in "d" + "".join(rng.choices("sddjnn", k=14)):
            review.page.keyboard.press(key)
        clusters = review.resolved()
        for _ in range(review.page.locator("#clusters button").count()):
            review.page.keyboard.press("n")
            shown = review.parts()
            members = frozenset().union(*shown)
            assert shown == {it & members for it in clusters if it & members}


def test_a_large_cluster_says_what_is_left_out_and_fits_a_zoomed_screen(review):
    rng, size = random.Random(1), 100_000
    review.write(
        "links.csv", [LINKS, *((rng.randrange(id), id, rng.random()) for id in range(1, size))]
    )
    values = ["שלום עולם 12", "x" * 700, *map(str, range(78))]
    header = ["id", *(f"column {it}" for it in range(80))]
    review.write("nodes.csv", [header, *([id, *values] for id in range(0, size, 4))])
    review.open()
    review.page.keyboard.press("d")
    assert "Only 400 records" in review.text("facts") and "Only the 200" in review.text("facts")
    assert "200 more characters" in review.text("records")
    assert review.text("parts").startswith("It comes apart in 2")
    review.page.set_viewport_size({"width": 683, "height": 340})
    assert review.page.evaluate("document.documentElement.scrollWidth") <= 683
    sizes = sorted(map(len, review.resolved()))
    assert len(sizes) == 2 and all(f"has {it:,} record" in review.text("parts") for it in sizes)
