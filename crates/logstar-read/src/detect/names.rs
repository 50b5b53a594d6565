//! What a column's name says, by the `vocabulary`.

use std::collections::HashMap;
use std::sync::LazyLock;

use super::vocabulary::{MADE_UP, Meaning, PERSONAL, SIDES, Sense, SideWords, THIRDS, WORDS};

/// Lower case, with only letters and digits: `From Node` is `fromnode`.
pub(super) fn plain(name: &str) -> String {
    name.chars().filter(|c| c.is_alphanumeric()).flat_map(char::to_lowercase).collect()
}

pub(super) fn same(a: &str, b: &str) -> bool {
    a.trim().to_lowercase() == b.trim().to_lowercase()
}

fn meanings(word: &str) -> &'static [Meaning] {
    static ALL: LazyLock<HashMap<&str, Vec<Meaning>>> = LazyLock::new(|| {
        let mut all = HashMap::<_, Vec<_>>::new();
        for (meaning, words) in WORDS {
            words.split(' ').for_each(|word| all.entry(word).or_default().push(meaning));
        }
        all
    });
    ALL.get(word).map_or(&[], Vec::as_slice)
}

fn means(word: &str, meaning: Meaning) -> bool {
    meanings(word).contains(&meaning)
}

/// A name as words in lower case: `matchScore_2` is `match`, `score` and `2`, and `userid` is `user`
/// and `id`.
pub(super) struct Name(Vec<String>);

impl Name {
    pub(super) fn new(name: &str) -> Self {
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
        let stem = words.last().and_then(|last| last.strip_suffix("id")).map(String::from);
        if let Some(stem) = stem.filter(|stem| !meanings(stem).is_empty()) {
            words.splice(words.len() - 1.., [stem, "id".into()]);
        } else if let [.., first, value] = &words[..]
            && ["e", "p", "q"].contains(&&**first)
            && ["value", "val", "adj"].contains(&&**value)
        {
            words = vec![format!("{first}{value}")];
        }
        Self(words)
    }

    fn has(&self, meaning: Meaning) -> bool {
        self.0.iter().any(|word| means(word, meaning))
    }

    /// The words that say what its IDs are of, as `user` does in `user_id_2`.
    fn subject(&self) -> impl DoubleEndedIterator<Item = &str> + Clone {
        let is_bare = |word: &&str| {
            !means(word, Meaning::Id)
                && !["no", "number", "label"].contains(word)
                && !word.starts_with(char::is_numeric)
        };
        self.0.iter().map(String::as_str).filter(is_bare)
    }

    /// Whether its last word, not counting `id` and the like, has this meaning.
    pub(super) fn is(&self, meaning: Meaning) -> bool {
        self.subject().next_back().is_some_and(|word| means(word, meaning))
    }

    pub(super) fn is_id(&self) -> bool {
        self.has(Meaning::Id) && !self.has_sense()
    }

    pub(super) fn is_cluster(&self) -> bool {
        self.is(Meaning::Cluster)
    }

    /// Whether whole numbers under it are those of clusters, as under `label`.
    pub(super) fn is_class(&self) -> bool {
        self.is(Meaning::Class) || self.0.last().is_some_and(|word| means(word, Meaning::Class))
    }

    /// Whether it gives a link's place in the order of another column.
    pub(super) fn is_rank(&self) -> bool {
        self.0.last().is_some_and(|word| word == "rank")
    }

    pub(super) fn is_role(&self) -> bool {
        let is_participle = |word: &String| word.len() > 4 && word.ends_with("ed");
        self.has(Meaning::Role) || self.0.iter().any(is_participle)
    }

    /// Whether it may only tell the rows apart.
    pub(super) fn labels_rows(&self) -> bool {
        self.0 == ["id"] || self.counts_rows()
    }

    /// Whether it is like `row` or `edge_id`.
    pub(super) fn counts_rows(&self) -> bool {
        match &self.0[..] {
            [only] => ["row", "index"].contains(&&**only),
            [thing, last] => means(thing, Meaning::Row) && means(last, Meaning::Id),
            _ => false,
        }
    }

    /// Whether it is made of words that head columns.
    pub(super) fn is_heading(&self) -> bool {
        let is_known = |word: &String| word.len() > 1 && !meanings(word).is_empty();
        self.0.last().is_some_and(|last| last == "id" || self.0.iter().all(is_known))
    }

    /// Whether it is like `is_match`.
    pub(super) fn is_verdict(&self) -> bool {
        let mut words =
            self.0.iter().filter(|word| !["is", "are", "true", "status"].contains(&word.as_str()));
        words.next().is_some_and(|word| means(word, Meaning::Verdict)) && words.next().is_none()
    }

    /// Whether it is like `duplicate_of`.
    pub(super) fn is_pointer(&self) -> bool {
        let is_tie = |word: &String| ["of", "as", "to", "with"].contains(&word.as_str());
        self.0.array_windows().any(|[word, next]| means(word, Meaning::Verdict) && is_tie(next))
    }

    /// Whether it is like `match_probability`.
    pub(super) fn is_chance_of_match(&self) -> bool {
        let is_chance = |word: &String| word.starts_with("prob");
        self.0.iter().any(is_chance) && self.has(Meaning::Verdict)
            || self.0 == ["clerical", "match", "score"]
    }

    fn senses(&self, of: fn(Meaning) -> Option<Sense>) -> Option<Sense> {
        let senses = self.0.iter().flat_map(|word| meanings(word)).copied().filter_map(of);
        senses.reduce(|all, next| if all == next { all } else { Sense::Either })
    }

    fn stated_sense(&self) -> Option<Sense> {
        self.senses(|it| if let Meaning::Measure(sense) = it { Some(sense) } else { None })
    }

    /// Whether it has a word like `score` or `distance`.
    pub(super) fn has_sense(&self) -> bool {
        self.stated_sense().is_some()
    }

    pub(super) fn sense(&self) -> Option<Sense> {
        let usual = |it| if let Meaning::Metric(sense) = it { Some(sense) } else { None };
        self.stated_sense().or_else(|| self.senses(usual))
    }

    /// Whether numbers under it may well be weights, and are no IDs.
    pub(super) fn is_quantity(&self) -> bool {
        !self.is_id() && (self.sense().is_some() || self.has(Meaning::Amount))
    }

    /// Whether two names are like `user_id` and `item_id`, and not like `user_id` and `friend_id`.
    pub(super) fn is_other_kind_than(&self, other: &Self) -> bool {
        let is_kind = |name: &Self| (name.is_id() || name.is(Meaning::Kind)) && !name.is_role();
        let [own, theirs] = [self, other].map(|name| name.subject().rfind(|word| word.len() > 1));
        is_kind(self) && is_kind(other) && own != theirs
    }
}

/// Whether two rows with the same cell under this name may well be two records.
pub(super) fn is_shared_by_people(name: &str) -> bool {
    PERSONAL.contains(&&*plain(name))
}

/// The `urn` of `urn_l`.
pub(super) fn stem(name: &str) -> Option<&str> {
    name.strip_suffix("_l").or(name.strip_suffix("_r"))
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
    let of_bigquery = names.first().filter(|first| *first == "f0_").map(|_| "f");
    MADE_UP.into_iter().chain(of_bigquery).find(counts).filter(|_| names.len() > 1)
}

/// Whether these are no names, or only numbers, or made up.
pub(super) fn are_made_up(names: &[String]) -> bool {
    names.iter().all(|name| name.bytes().all(|byte| byte.is_ascii_digit()))
        || made_up_prefix(names).is_some()
}

/// How well two names show the ends, best first.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum NameMatch {
    /// `source` and `target`, or `id1` and `id2`.
    Ids,
    /// `node1` and `node2`.
    Nodes,
    /// `name_l` and `name_r`, which may only describe the records that other columns identify.
    Leading,
}

/// Two columns that are named as the two sides of one thing.
#[derive(Clone)]
pub(super) struct Pair {
    pub(super) columns: [usize; 2],
    pub(super) rank: NameMatch,
    /// What the names share, and the two words in which they differ.
    pub(super) stem: String,
    pub(super) sides: &'static str,
    pub(super) are_even: bool,
}

impl Pair {
    pub(super) fn is_of(&self, meaning: Meaning) -> bool {
        means(&self.stem, meaning)
    }

    /// Whether the names are words, and could not as well be two IDs like `a1` and `a2`.
    pub(super) fn is_spelt_out(&self) -> bool {
        self.sides.len() > 3 && (self.stem.is_empty() || self.rank < NameMatch::Leading)
    }
}

/// All the pairs among `names`: the best rank first, and then in the order of the columns.
pub(super) fn pairs(names: &[String]) -> Vec<Pair> {
    const NOT_IDS: [&str; 8] =
        ["valid", "paid", "grid", "hybrid", "acid", "void", "liquid", "solid"];
    let names = Vec::from_iter(names.iter().take(1000).map(|name| plain(name)));
    let places: HashMap<_, _> =
        names.iter().map(String::as_str).zip(0..names.len()).rev().collect();
    let mut found = Vec::new();
    for (&SideWords { are_sure, are_even, .. }, sides) in
        SIDES.iter().flat_map(|list| list.pairs.split(' ').map(move |sides| (list, sides)))
    {
        let (first, second) = sides.split_once('/').expect("two words");
        for (column, name) in names.iter().enumerate() {
            let before = name.strip_prefix(first).map(|stem| (stem, format!("{second}{stem}")));
            let after = name.strip_suffix(first).map(|stem| (stem, format!("{stem}{second}")));
            let mut options = before.into_iter().chain(after);
            found.extend(options.find_map(|(stem, partner)| {
                let is_id = stem.ends_with("id") && !NOT_IDS.iter().any(|it| stem.ends_with(it));
                let rank = match stem {
                    "" if are_sure => NameMatch::Ids,
                    _ if is_id => NameMatch::Ids,
                    _ if means(stem, Meaning::Node) || means(stem, Meaning::Id) => NameMatch::Nodes,
                    _ => NameMatch::Leading,
                };
                let columns = [column, *places.get(&*partner)?];
                let third = THIRDS.iter().find(|it| it.0 == sides).map(|it| it.1);
                let has_third = third.is_some_and(|third| {
                    [format!("{stem}{third}"), format!("{third}{stem}")]
                        .iter()
                        .any(|it| places.contains_key(&**it))
                });
                (!has_third).then(|| Pair { columns, rank, stem: stem.into(), sides, are_even })
            }));
        }
    }
    found.sort_by_key(|pair| (pair.rank, pair.columns[0].min(pair.columns[1])));
    found
}

/// Whether these are surely the names of a table of links.
pub(crate) fn has_ends(names: &[String]) -> bool {
    pairs(names).first().is_some_and(|pair| pair.rank < NameMatch::Leading)
}

/// Whether one more name gives a table the ends that it lacks, or the datasets of Splink's.
pub(crate) fn completes_ends(names: &[String], more: &str) -> bool {
    ["source_dataset_l", "source_dataset_r"].contains(&more)
        || !has_ends(names) && has_ends(&[names, &[more.into()]].concat())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn ends_by_name() {
        for (header, expected) in [
            ("Id,Target,Source", Some([2, 1])),
            ("FromNodeId,ToNodeId", Some([0, 1])),
            ("weight,node_from,node_to", Some([1, 2])),
            ("source_name,target_name,source_id,target_id", Some([2, 3])),
            ("source_dataset_l,unique_id_l,source_dataset_r,unique_id_r", Some([1, 3])),
            ("_id,ltable_id,rtable_id", Some([1, 2])),
            ("doc_id_a,doc_id_b,user_id_a,user_id_b", Some([0, 1])),
            ("batch,match,query", Some([2, 1])),
            ("a,b,valid_from,valid_to", None),
            ("a1,a2", None),
            ("id1,id2,id3", None),
        ] {
            let names: Vec<_> = header.split(',').map(String::from).collect();
            let sure = pairs(&names).into_iter().find(|pair| pair.rank < NameMatch::Leading);
            assert_eq!(sure.map(|pair| pair.columns), expected, "{header}");
        }
    }

    #[test]
    fn the_way_that_a_weight_runs() {
        for (names, expected) in [
            ("distance cosine_distance E-value mashDist snps km", Some(Sense::Distance)),
            ("ani cosine levenshtein_ratio hamming_similarity", Some(Sense::Similarity)),
            ("levenshtein length distance_score", Some(Sense::Either)),
            ("weight value amount p", None),
        ] {
            names
                .split(' ')
                .for_each(|name| assert_eq!(Name::new(name).sense(), expected, "{name}"));
        }
    }
}
