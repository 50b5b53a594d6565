//! The words of column names, and what each says of its column. Code that reads them is in `names`.

/// What a word says that a column holds.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Meaning {
    Id,
    /// The rows' own numbers.
    Row,
    /// Whatever is linked.
    Node,
    /// One sort of thing, whose IDs are not those of another sort.
    Kind,
    /// A part that something plays for another of its own sort.
    Role,
    Cluster,
    /// Likewise, if it is a whole number.
    Class,
    /// The table that a record comes from.
    Dataset,
    Time,
    Remark,
    /// Whether the two ends match.
    Verdict,
    /// A number that says which way it runs, as in `cosine_distance`.
    Measure(Sense),
    /// One that usually runs this way.
    Metric(Sense),
    /// One with no direction of its own.
    Amount,
}

/// Which way a weight runs.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Sense {
    /// Lower is closer.
    Distance,
    /// Higher is closer.
    Similarity,
    /// Programs use the name both ways.
    Either,
}

use Meaning::*;
use Sense::*;

/// A word may have several meanings.
pub(super) const WORDS: [(Meaning, &str); 17] = [
    (Id, "id ids uid uuid guid key pk urn sku accession index idx identifier"),
    (Row, "row rowid index edge link pair match"),
    (Node, "node vertex record rec doc document entity item gene protein seq member"),
    (
        Kind,
        "user item customer client person people account order product device session cookie visitor \
         email phone address card transaction movie film actor author paper book song artist album \
         track student course teacher patient doctor drug disease gene protein genome sequence read \
         sample species strain taxon company firm store shop employee project team player game city \
         country station airport site page url domain host ip file filename path image photo post \
         tag word term name title text code hash checksum household subject object",
    ),
    (
        Role,
        "parent child manager boss supervisor mentor friend neighbor neighbour partner spouse father \
         mother referrer follower followee duplicate dup dupe original copy twin match matches hit \
         candidate canonical golden master primary secondary main root old new prev previous next other \
         alias survivor winner loser representative rep centroid seed query ref reference source \
         target from to of by left right first second sender receiver recipient similar same",
    ),
    (
        Cluster,
        "cluster clusters clstr clust component community group grp orthogroup partition entity \
         membership louvain leiden kmeans dbscan hdbscan wcc",
    ),
    (Class, "label labels class segment topic family bin module prediction"),
    (Dataset, "dataset sourcedataset source src table system database db origin type"),
    (Time, "year month day date time timestamp ts datetime created updated at"),
    (
        Remark,
        "note notes comment comments remark remarks description reason method rule status type \
         relation relationship predicate interaction",
    ),
    (
        Verdict,
        "match matched matches duplicate dup dupe same label prediction predicted decision verdict",
    ),
    (
        Measure(Distance),
        "distance dist dissimilarity divergence evalue pvalue qvalue pval qval padj fdr cost",
    ),
    (Measure(Similarity), "similarity sim score probability prob confidence ratio correlation"),
    (
        Metric(Distance),
        "km miles meters metres minutes seconds duration snps hamming edits mismatch mismatches \
         rmsd euclidean manhattan rank diff diffs difference differences apart latency delay travel",
    ),
    (
        Metric(Similarity),
        "identity pident fident ani aai bits bitscore jaccard cosine tanimoto dice jaro overlap \
         containment kinship relatedness strength rating matches",
    ),
    (Metric(Either), "levenshtein edit length len"),
    (
        Amount,
        "weight weights w wt value n count counts freq frequency amount total capacity flow price \
         percent pct depth size age quantity qty port bp pos position",
    ),
];

/// Pairs of words for the two ends, which may have the same text before or after them.
pub(super) struct SideWords {
    pub(super) pairs: &'static str,
    /// Such columns are the ends wherever they stand.
    pub(super) are_sure: bool,
    /// Neither end is a record of which the other is a field, so 0 is an ID like any other.
    pub(super) are_even: bool,
}

pub(super) const SIDES: [SideWords; 4] = [
    SideWords {
        pairs: "source/target from/to src/dst src/dest src/tgt src/trg source/destination source/dest \
                query/match query/subject query/target query/hit query/neighbor query/neighbour \
                query/ref query/reference subject/object",
        are_sure: true,
        are_even: true,
    },
    SideWords {
        pairs: "parent/child original/duplicate sender/receiver sender/recipient follower/followee \
                citing/cited caller/callee",
        are_sure: true,
        are_even: false,
    },
    SideWords {
        pairs: "left/right head/tail start/end origin/destination origin/dest ltable/rtable \
                1/2 a/b l/r x/y i/j u/v 0/1",
        are_sure: false,
        are_even: true,
    },
    SideWords { pairs: "old/new winner/loser buyer/seller", are_sure: false, are_even: false },
];

/// With this word too, two such columns are only the first of a series.
pub(super) const THIRDS: [(&str, &str); 4] =
    [("0/1", "2"), ("1/2", "3"), ("a/b", "c"), ("x/y", "z")];

/// The words for yes and for no, in lower case and with only their letters.
pub(super) const ANSWERS: [[&str; 2]; 5] =
    [["true", "false"], ["yes", "no"], ["t", "f"], ["y", "n"], ["same", "different"]];

/// Likewise, those that say so of a match under any name.
pub(super) const OUTCOMES: [[&str; 2]; 6] = [
    ["match", "nomatch"],
    ["match", "nonmatch"],
    ["matched", "unmatched"],
    ["duplicate", "distinct"],
    ["accepted", "rejected"],
    ["accept", "reject"],
];

/// Whole names of columns in which different people have the same cell.
pub(super) const PERSONAL: [&str; 6] =
    ["name", "fullname", "firstname", "lastname", "surname", "first"];

/// What programs put before a number to make up a name, as in `V1` or `_c0`.
pub(super) const MADE_UP: [&str; 9] =
    ["V", "X", "_c", "_col", "col", "field_", "column", "column_", "Column"];
