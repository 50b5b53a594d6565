//! The column names that mean something.

/// The ends of a link, best first.
const ENDS: [[&str; 2]; 9] = [
    ["source", "target"],
    ["from", "to"],
    ["src", "dst"],
    ["src", "dest"],
    ["src", "tgt"],
    ["src", "trg"],
    ["source", "destination"],
    ["uniqueidl", "uniqueidr"],
    ["id", "component"],
];

/// What a pair like `node1`, `node2` may be about, besides anything's `id`.
const THINGS: [&str; 17] = [
    "node", "vertex", "record", "rec", "key", "index", "doc", "document", "entity", "item", "user",
    "author", "gene", "protein", "seq", "url", "name",
];

const SIDES: [[&str; 2]; 8] = [
    ["1", "2"],
    ["a", "b"],
    ["l", "r"],
    ["left", "right"],
    ["ltable", "rtable"],
    ["x", "y"],
    ["i", "j"],
    ["0", "1"],
];

/// Pairs that are often something else, so they are the ends only just after a row's label.
const LIKELY_ENDS: [[&str; 2]; 13] = [
    ["parent", "child"],
    ["head", "tail"],
    ["left", "right"],
    ["start", "end"],
    ["origin", "destination"],
    ["query", "subject"],
    ["sender", "receiver"],
    ["sender", "recipient"],
    ["follower", "followee"],
    ["winner", "loser"],
    ["buyer", "seller"],
    ["citing", "cited"],
    ["caller", "callee"],
];

const ROW_LABELS: [&str; 8] =
    ["id", "index", "row", "rowid", "edgeid", "linkid", "pairid", "matchid"];

const MEASURES: [&str; 8] =
    ["weight", "score", "value", "distance", "similarity", "probability", "confidence", "cost"];

/// Words for how strong or how long a link is, besides those.
#[rustfmt::skip]
const QUANTITIES: [&str; 40] = [
    "w", "wt", "n", "count", "counts", "freq", "frequency", "amount", "total", "strength",
    "capacity", "flow", "length", "len", "dist", "km", "miles", "meters", "metres", "minutes",
    "seconds", "duration", "price", "sim", "prob", "ratio", "rating", "percent", "pct", "identity",
    "pident", "ani", "bits", "snps", "jaccard", "cosine", "hamming", "levenshtein", "overlap",
    "matches",
];

const CLUSTERS: [&str; 8] =
    ["cluster", "entity", "clstr", "group", "community", "component", "orthogroup", "partition"];

/// Those of [`THINGS`] that are seldom what tells records apart.
const DESCRIPTIONS: [&str; 4] = ["name", "url", "author", "user"];

/// Other words that head columns, without saying which are the ends.
const HEADINGS: [&str; 8] =
    ["sourcedataset", "label", "type", "source", "target", "cluster", "component", "group"];

/// Lower case, with only letters and digits: `From Node` is `fromnode`.
pub(super) fn plain(name: &str) -> String {
    name.chars().filter(|c| c.is_alphanumeric()).flat_map(char::to_lowercase).collect()
}

pub(super) fn same(a: &str, b: &str) -> bool {
    a.trim().to_lowercase() == b.trim().to_lowercase()
}

fn is_id(plain: &str) -> bool {
    const WORDS: [&str; 8] = ["valid", "paid", "grid", "hybrid", "acid", "void", "liquid", "solid"];
    plain.ends_with("id") && !WORDS.iter().any(|word| plain.ends_with(word))
}

fn is_thing(plain: &str) -> bool {
    is_id(plain) || THINGS.contains(&plain)
}

/// Whether `name` is a word that heads columns, and seldom names a thing.
pub(super) fn is_heading(name: &str) -> bool {
    let plain = plain(name);
    let last_word = name.split(|c: char| !c.is_alphanumeric()).rfind(|word| !word.is_empty());
    let ends_apart = last_word.is_some_and(|word| same(word, "id"));
    let id_of_thing = plain.strip_suffix("id").is_some_and(|rest| {
        rest.is_empty() || is_thing(rest) || is_heading_word(rest) || ends_apart
    });
    id_of_thing || THINGS.contains(&plain.as_str()) || is_heading_word(&plain)
}

fn is_heading_word(plain: &str) -> bool {
    [&HEADINGS[..], &MEASURES, LIKELY_ENDS.as_flattened()]
        .iter()
        .any(|words| words.contains(&plain))
}

/// Whether a column of this name may only tell the rows apart.
pub(super) fn labels_rows(name: &str) -> bool {
    ROW_LABELS.contains(&plain(name).as_str())
}

/// The words of a name, in lower case: `matchScore_2` is `match`, `score` and `2`.
fn words(name: &str) -> Vec<String> {
    let mut words = vec![String::new()];
    for (before, c) in std::iter::once(' ').chain(name.chars()).zip(name.chars()).take(200) {
        if !c.is_alphanumeric()
            || before.is_lowercase() && c.is_uppercase()
            || before.is_numeric() != c.is_numeric()
        {
            words.push(String::new());
        }
        words.last_mut().expect("one").extend(c.to_lowercase().filter(|c| c.is_alphanumeric()));
    }
    words.retain(|word| !word.is_empty());
    words
}

/// Whether numbers under this name are surely no IDs.
pub(super) fn is_measure(name: &str) -> bool {
    words(name).last().is_some_and(|last| MEASURES.contains(&last.as_str()) && last != "value")
}

/// Whether lower numbers under this name are surely the closer links.
pub(super) fn is_distance(name: &str) -> bool {
    words(name).iter().any(|word| ["distance", "dist", "evalue"].contains(&word.as_str()))
}

/// Whether numbers under this name may well be weights.
pub(super) fn suggests_weight(name: &str) -> bool {
    let is_quantity = |word: &String| {
        MEASURES.iter().any(|measure| word.contains(measure)) || QUANTITIES.contains(&word.as_str())
    };
    !is_id_name(name) && words(name).iter().any(is_quantity)
}

pub(super) fn is_id_name(name: &str) -> bool {
    is_id(&plain(name))
}

/// Whether this names a column like `cluster` or `group_id`.
pub(super) fn is_cluster(name: &str) -> bool {
    let mut words = words(name);
    words.pop_if(|last| ["id", "no", "number", "label"].contains(&last.as_str()));
    words.last().is_some_and(|last| CLUSTERS.contains(&last.as_str()))
}

/// Whether a name that is one of a pair, like `name_l`, may only describe a record.
pub(super) fn describes_records(name: &str) -> bool {
    words(name).iter().any(|word| DESCRIPTIONS.contains(&word.as_str()))
}

/// The `l` and `r` of `id_l` and `id_r`, or the `left` and `right` of `left_id` and `right_id`.
pub(super) fn sides<'a>(a: &'a str, b: &'a str) -> Option<[&'a str; 2]> {
    let by_start = a
        .split_once('_')
        .zip(b.split_once('_'))
        .filter(|(a, b)| a.1 == b.1)
        .map(|(a, b)| [a.0, b.0]);
    let by_end = a
        .rsplit_once('_')
        .zip(b.rsplit_once('_'))
        .filter(|(a, b)| a.0 == b.0)
        .map(|(a, b)| [a.1, b.1]);
    by_start.or(by_end).filter(|[a, b]| a != b)
}

/// Whether two names differ only in a last word for each side, as `Interactor A` and `Interactor B` do.
pub(super) fn are_sided(a: &str, b: &str) -> bool {
    let (mut a, mut b) = (words(a), words(b));
    let sides = a.pop().zip(b.pop());
    !a.is_empty() && a == b && sides.is_some_and(|(a, b)| SIDES.contains(&[&a, &b]))
}

/// The `urn` of `urn_l`.
pub(super) fn stem(name: &str) -> Option<&str> {
    name.strip_suffix("_l").or(name.strip_suffix("_r"))
}

/// Whether `names` start like `id,left,right` or `row,start_node,end_node`.
pub(super) fn label_and_pair(names: &[String]) -> bool {
    let [label, a, b, ..] = names else { return false };
    let [a, b] = [a, b].map(|name| plain(name));
    let fits = |[first, second]: [&str; 2]| {
        let shared = a.strip_prefix(first).filter(|&rest| b.strip_prefix(second) == Some(rest));
        shared.is_some_and(|rest| rest.is_empty() || is_thing(rest))
    };
    labels_rows(label) && LIKELY_ENDS.iter().any(|&[x, y]| fits([x, y]) || fits([y, x]))
}

/// Whether a column has no name, or the one that pandas gives it then.
pub(crate) fn is_unnamed(name: &str) -> bool {
    name.is_empty() || name.starts_with("Unnamed: ")
}

/// The shared start of names that a program made up, like `V1`, `V2` or `_c0`, `_c1`.
pub(super) fn made_up_prefix(names: &[String]) -> Option<&'static str> {
    let counts = |prefix: &&str| {
        [0, 1].iter().any(|&first| {
            names
                .iter()
                .zip(first..)
                .all(|(name, n)| name.strip_suffix('_').unwrap_or(name) == format!("{prefix}{n}"))
        })
    };
    ["V", "X", "_c", "_col", "col", "field_", "column", "column_", "Column"]
        .into_iter()
        .chain(names.first().filter(|first| *first == "f0_").map(|_| "f"))
        .find(counts)
        .filter(|_| names.len() > 1)
}

/// Two columns whose names make them the ends of a link.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) struct Pair {
    pub(super) columns: [usize; 2],
    /// For a pair like `user1`, `user2`, which could be two IDs, what they share.
    pub(super) stem: Option<String>,
}

/// The best pairs among `names`. Several are equally good only if they have
/// stems.
pub(super) fn pairs(names: &[String]) -> Vec<Pair> {
    let names: Vec<String> = names.iter().take(1000).map(|name| plain(name)).collect();
    // Each pair that is `sides` around a remainder that `fits`.
    let around = |[first, second]: [&str; 2], fits: fn(&str) -> bool| {
        let mut found = Vec::new();
        for (column, name) in names.iter().enumerate() {
            let before = name.strip_prefix(first).map(|rest| (rest, format!("{second}{rest}")));
            let after = name.strip_suffix(first).map(|rest| (rest, format!("{rest}{second}")));
            let mut options = before.into_iter().chain(after).filter(|(rest, _)| fits(rest));
            found.extend(options.find_map(|(rest, partner)| {
                let columns = [column, names.iter().position(|name| *name == partner)?];
                Some(Pair { columns, stem: Some(rest.to_owned()) })
            }));
        }
        found
    };
    let named = |fits| ENDS.iter().find_map(|&ends| around(ends, fits).into_iter().next());
    let sided = |fits| {
        let mut pairs: Vec<_> = SIDES.iter().flat_map(|&sides| around(sides, fits)).collect();
        pairs.sort_by_key(|pair| pair.columns);
        pairs.dedup_by_key(|pair| pair.columns);
        pairs
    };

    let fixed = named(str::is_empty).or_else(|| named(is_id));
    if let (None, by_id @ [_, ..]) = (&fixed, &sided(is_id)[..]) {
        return by_id.to_vec();
    }
    match fixed.or_else(|| named(is_thing)) {
        Some(pair) => vec![Pair { stem: None, ..pair }],
        None => sided(is_thing),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn ends_by_name() {
        for (header, expected) in [
            ("Id,Target,Source", &[[2, 1]][..]),
            ("FromNodeId,ToNodeId", &[[0, 1]]),
            ("weight,node_from,node_to", &[[1, 2]]),
            ("source_name,target_name,source_id,target_id", &[[2, 3]]),
            ("source_dataset_l,unique_id_l,source_dataset_r,unique_id_r", &[[1, 3]]),
            ("name1,name2,id1,id2", &[[2, 3]]),
            ("_id,ltable_id,rtable_id", &[[1, 2]]),
            ("doc_id_a,doc_id_b,user_id_a,user_id_b", &[[0, 1], [2, 3]]),
            ("id,component,source,target", &[[2, 3]]),
            ("a,b,score1,score2", &[]),
            ("a,b,from_date,to_date", &[]),
            ("a,b,valid_from,valid_to", &[]),
            ("a1,a2", &[]),
        ] {
            let names: Vec<_> = header.split(',').map(String::from).collect();
            let found: Vec<_> = pairs(&names).iter().map(|pair| pair.columns).collect();
            assert_eq!(found, expected, "{header}");
        }
    }
}
