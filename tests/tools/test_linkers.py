"""Record linkage, on invented people."""

import random

import pandas as pd
import pytest
import recordlinkage
import splink
import splink.comparison_library as comparisons
from oracle import advised, components, groups, right
from string_grouper import match_strings


def people(seed, key="unique_id"):
    """60 records of 90 people, numbered from 0 whatever the seed."""
    rng = random.Random(seed)

    def record(number):
        own = random.Random(rng.randrange(90))
        first, last = ("".join(own.choices("aeiklmnorst", k=7)).title() for _ in range(2))
        last = last[:-1] if rng.random() < 0.2 else last
        return {key: number, "first": first, "last": last, "born": own.randrange(1950, 2000)}

    return pd.DataFrame(map(record, range(60)))


def predict(tables, key, **more):
    settings = splink.SettingsCreator(
        link_type="link_and_dedupe" if tables[1:] else "dedupe_only",
        unique_id_column_name=key,
        probability_two_random_records_match=0.01,
        blocking_rules_to_generate_predictions=[splink.block_on("born"), splink.block_on("first")],
        comparisons=[comparisons.ExactMatch("first"), comparisons.LevenshteinAtThresholds("last")],
        **more,
    )
    api = splink.DuckDBAPI()
    frames = [api.register(t, dataset_display_name=n) for t, n in zip(tables, "abc", strict=False)]
    linker = splink.Linker(frames, settings)
    links = linker.inference.predict()
    clusters = linker.clustering.cluster_pairwise_predictions_at_threshold(links, 0.9)
    return links.as_pandas_dataframe(), clusters.as_pandas_dataframe()


STRONG = "--weight match_probability --min-weight 0.9 --nodes records.csv"


@pytest.mark.parametrize("key", ["unique_id", "urn"])
def test_splink_in_one_dataset(key):
    links, clusters = predict([people(1, key)], key)
    links.to_csv("a.csv"), links.to_parquet("a.parquet"), clusters.to_csv("records.csv")
    for path in ("a.csv", "a.parquet"):
        right(f"{path} {STRONG}", groups(clusters.groupby("cluster_id")[key].agg(list)))


@pytest.mark.parametrize("key", ["unique_id", "urn"])
def test_splink_across_datasets(key):
    links, clusters = predict([people(seed, key) for seed in range(3)], key)
    links.to_csv("a.csv"), links.to_parquet("a.parquet"), clusters.to_csv("records.csv")
    links.to_json("a.jsonl", orient="records", lines=True)
    ids = clusters["source_dataset"] + ":" + clusters[key].astype(str)
    expected = groups(ids.groupby(clusters["cluster_id"]).agg(list))
    for path in ("a.csv", "a.parquet", "a.jsonl"):
        advised(f"{path} {STRONG}", "--datasets", expected)


def test_splink_with_its_own_name_for_the_dataset():
    tables = [people(seed).assign(origin=name) for seed, name in enumerate("abc")]
    links, clusters = predict(tables, "unique_id", source_dataset_column_name="origin")
    links.to_csv("a.csv"), clusters.to_csv("records.csv")
    ids = clusters["origin"] + ":" + clusters["unique_id"].astype(str)
    advised(f"a.csv {STRONG}", "--datasets", groups(ids.groupby(clusters["cluster_id"]).agg(list)))


def test_splinks_own_clusters():
    clusters = predict([people(1)], "unique_id")[1]
    clusters.to_csv("a.csv")
    right("a.csv", groups(clusters.groupby("cluster_id")["unique_id"].agg(list)))


def compare(*tables):
    pairs = recordlinkage.Index().block("first").index(*tables)
    features = recordlinkage.Compare().exact("born", "born").string("last", "last")
    return features.compute(pairs, *tables)


@pytest.mark.parametrize("name", [None, "rec_id"])
def test_recordlinkage(name):
    one, other = (people(seed).rename_axis(name) for seed in (1, 2))
    within, across = compare(one), compare(one, other)
    within.to_csv("a.csv"), within.to_parquet("a.parquet"), across.to_csv("b.csv")
    right("a.csv", components(within.index))
    right("a.parquet", components(within.index))
    left, other = ("rec_id_1", "rec_id_2") if name else (1, 2)
    sided = [(f"{left}:{a}", f"{other}:{b}") for a, b in across.index]
    advised("b.csv", "--bipartite", components(sided))


def test_string_grouper():
    names = [(t["first"] + " " + t["last"]).rename("name") for t in map(people, (1, 2))]
    within, across = match_strings(names[0]), match_strings(*names)
    within.to_csv("a.csv"), across.to_csv("b.csv")
    right("a.csv --min-weight 0", components(within[["left_index", "right_index"]].values))
    ends = across[["left_index", "right_index"]].values
    sided = [(f"left_index:{a}", f"right_index:{b}") for a, b in ends]
    advised("b.csv", "--bipartite", components(sided))
