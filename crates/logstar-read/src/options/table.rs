//! Every option, with its flag, its help and its type. Whatever is left at its default is detected.

use std::num::NonZero;

use logstar::perfect::OnDuplicate;

use super::condition::Condition;
use super::declaration::{Arity, Declaration, Slot, declare};
use super::dialect::{Decimal, Delimiter, Encoding};
use super::format::Format;
use super::keep::{Keep, Linkage, Preference};
use super::shingle::Shingle;
use crate::message::Flag;

declare! {
    pub struct Options {
        /// A character, or comma, tab, semicolon, pipe or space
        DELIMITER "delimiter" <"C"> delimiter: Option<Delimiter>,
        /// The first row is a header
        HEADER "header" header: Option<bool>,
        /// Pass over this many lines at the top
        SKIP "skip" <"N"> skip: Option<u64>,
        /// Lines that start with # or % are rows
        NO_COMMENTS "no-comments" no_comments: bool,
        /// Quotes enclose cells, even those whose lines could be rows
        QUOTES "quotes" quotes: Option<bool>,
        /// Such as windows-1252, shift_jis or utf-16le [default: UTF-8, or as a byte-order mark says]
        ENCODING "encoding" <"NAME"> encoding: Option<Encoding>,
        /// table, csv, tsv, parquet, arrow, jsonl, xlsx, matrix, groups, blast, paf, uc, mtx or dimacs
        FORMAT "format" <"NAME"> format: Option<Format>,
        /// The sheet of a workbook: a name, or a position from 1
        SHEET "sheet" <"NAME"> sheet: Option<String>,

        /// This text is no value, as 0 may be for no match; repeatable
        NULL "null" <"TEXT"> null: Vec<String>,
        /// Cells mean what they say, and none is mended or doubted
        VERBATIM "verbatim" verbatim: bool,
        /// Mend nothing: a cell or row that would be changed or skipped is an error
        STRICT "strict" strict: bool,
        /// The decimal mark, point or comma; the other may group thousands
        DECIMAL "decimal" <"MARK"> decimal: Option<Decimal>,

        /// The column of one end: a name, or a position from 1
        SOURCE "source" <"COL"> source: Option<String>,
        /// The column of the other end
        TARGET "target" <"COL"> target: Option<String>,
        /// The column of weights
        WEIGHT "weight" <"COL"> weight: Option<String>,
        /// Keep the two columns' IDs apart, and write them COLUMN:ID
        BIPARTITE "bipartite" bipartite: bool,
        /// An ID goes with its dataset, from a column like source_dataset, and is written DATASET:ID
        DATASETS "datasets" datasets: bool,
        /// The column of one end's dataset; implies --datasets
        SOURCE_DATASET "source-dataset" <"COL"> source_dataset: Option<String>,
        /// The column of the other end's dataset
        TARGET_DATASET "target-dataset" <"COL"> target_dataset: Option<String>,
        /// The table's column of IDs, by name or by position from 1 [default: id, or the only likely one]
        ID "id" <"COL"> id: Option<String>,
        /// In a table of clusters, the column of IDs: a name, or a position from 1
        MEMBER "member" <"COL"> member: Option<String>,
        /// In a table of clusters, the column that names them
        CLUSTER "cluster" <"COL"> cluster: Option<String>,

        /// Drop links that fail this, keeping their IDs; OP is =, !=, <, <=, > or >=; repeatable
        WHERE "where" <"'COL OP VALUE'"> conditions: Vec<Condition>,
        /// Drop links below this weight, keeping their IDs
        MIN_WEIGHT "min-weight" <"X"> min_weight: Option<f64>,
        /// Drop links above this weight, keeping their IDs
        MAX_WEIGHT "max-weight" <"X"> max_weight: Option<f64>,
        /// Lower weights are stronger links [default: as the column's name or the layout shows]
        DISTANCE "distance" distance: Option<bool>,
        /// Leave out each ID that the --nodes file lacks, with its links
        ONLY_NODES "only-nodes" only_nodes: bool,
        /// Find the heaviest links instead
        MAXIMUM "maximum" maximum: bool,

        /// single (any link joins), representative (each ID is linked to the one that names its
        /// cluster), average (by the mean of all pairs) or complete (all pairs are linked) [default: single]
        LINKAGE "linkage" <"KIND"> linkage: Option<Linkage>,
        /// Pick representatives by the least (min:COL) or greatest (max:COL) value in a column
        PREFER "prefer" <"RULE"> prefer: Option<Preference>,
        /// Merge no clusters whose score is weaker than this; average linkage needs it
        CUT "cut" <"X"> cut: Option<f64>,
        /// In average linkage, the weight of two IDs that have no link [default: 0 for similarities]
        MISSING "missing" <"X"> missing: Option<f64>,

        /// Two IDs from the same dataset; implies --datasets, unless --bipartite makes each side a
        /// dataset
        ONE_PER_DATASET "one-per-dataset" one_per_dataset: bool,
        /// Two IDs with the same value in this column of the --nodes file; repeatable
        DISTINCT "distinct" <"COL"> distinct: Vec<String>,
        /// Two IDs with different values in this column of the --nodes file; repeatable
        AGREE "agree" <"COL"> agree: Vec<String>,
        /// More than N IDs
        MAX_SIZE "max-size" <"N"> max_size: Option<NonZero<usize>>,

        /// Join records that share a value in this column; with a+b both columns must match, and with
        /// a,b the value may be in either column; a:lower ignores letter case, and a:digits all but digits,
        /// in a alone; repeatable
        BY "by" <"COLS"> by: Vec<String>,
        /// Ignore any value that more than N records hold
        MAX_SHARED "max-shared" <"N"> max_shared: Option<NonZero<usize>>,
        /// The column of texts; a+b joins two
        TEXT "text" <"COL"> text: Option<String>,
        /// The least Jaccard similarity of similar texts [default: 0.8]
        THRESHOLD "threshold" <"X"> threshold: Option<f64>,
        /// Compare every N words in a row, words:N, or for short texts every N characters, chars:N [default: words:5]
        SHINGLE "shingle" <"KIND"> shingle: Option<Shingle>,
        /// Review so many clusters [default: 20]
        TOP "top" <"N"> top: Option<NonZero<usize>>,
        /// Write only one row of each cluster: first; min:COL or max:COL, the row with the least or
        /// greatest value there; representative, that of the ID which names the cluster; or vote, each
        /// column's commonest value. The earlier row wins a tie
        KEEP "keep" <"RULE"> keep: Option<Keep>,
        /// Stop if more than this share of the previous IDs would be removed or change entity [default: 0.5]
        MAX_CHURN "max-churn" <"X"> max_churn: Option<f64>,
        /// The column to look up by: a name, or a position from 1 [default: id, or the only likely one]
        KEY "key" <"COL"> key: Option<String>,
        /// Which row to keep of a key that is repeated: first or last [default: error]
        ON_DUPLICATE "on-duplicate" <"RULE"> on_duplicate: Option<OnDuplicate>,
        /// Check integers modulo this prime
        MODULUS "modulus" <"P"> modulus: Option<u64>,
        /// Allow a float in C to be off by T times the norm of its row of A times the norm of its
        /// column of B [default: the most that rounding can do]
        TOLERANCE "tolerance" <"T"> tolerance: Option<f64>,

        /// Order the rows by component and then by ID, instead of by first appearance
        SORT "sort" sort: bool,
        /// Put ' before every cell that starts with =, +, - or @ and is no number [default: only before
        /// those that a spreadsheet would run]
        ESCAPE_FORMULAS "escape-formulas" escape_formulas: Option<bool>,
        /// Write IDs to Parquet as int64; any other ID is then an error
        INTEGER_IDS "integer-ids" integer_ids: bool,
        /// Use at most this many threads [default and most: one a core]
        THREADS "threads" <"N"> threads: Option<NonZero<usize>>,
        /// Seed the random choices; only what verify may miss, and bounds samples, depends on them
        SEED "seed" <"N"> seed: Option<u64>,
    }
    opposites {
        /// The first row is data
        NO_HEADER "no-header" of HEADER header,
        /// Quotes are text, except in a file whose first row is all in quotes
        NO_QUOTES "no-quotes" of QUOTES quotes,
        /// Higher weights are stronger links [default: if nothing shows otherwise]
        SIMILARITY "similarity" of DISTANCE distance,
        /// Put ' before no cell
        NO_ESCAPE "no-escape" of ESCAPE_FORMULAS escape_formulas,
    }
    unnamed {
        /// The columns that a job takes values from.
        values: Vec<String>,
        /// The first column is one of IDs, so a name like `id` above it is enough for a header.
        starts_with_ids: bool,
        /// For tests. No result depends on it.
        chunk_size: Option<usize>,
    }
}
