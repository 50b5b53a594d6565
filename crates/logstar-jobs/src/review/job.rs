//! From the inputs of `resolve` to a [`Review`], and its table.

use logstar::graph::Clustering;
use logstar_read::Pool;
use logstar_read::message::{Flag, Message, Result, phrase};
use logstar_read::options::Options;

use super::doubts::{self, Doubt};
use super::records::ShownRecords;
use crate::job::Job;
use crate::resolve::{Grounds, PairFiles};
use crate::write::{Output, Passed, Values};

/// What [`Job::review`] found.
pub struct Review {
    pub clustering: Clustering,
    /// The most doubtful first.
    pub(super) doubts: Vec<Doubt>,
    pub(super) records: ShownRecords,
    pub(super) grounds: Grounds,
    pub(super) options: Options,
}

impl Review {
    /// How many clusters it has, and how many links it asks about.
    pub fn counts(&self) -> [usize; 2] {
        [self.doubts.len(), self.doubts.iter().map(|doubt| doubt.questions.len()).sum()]
    }
}

impl<'a> Job<'a> {
    /// Resolves, and picks the clusters that most need a look. The links are held twice, and the nodes
    /// are read twice.
    pub fn review(mut self, pairs: PairFiles<'a>) -> Result<Review> {
        if self.nodes.is_empty() {
            return Err(
                Message::new(phrase!["a review shows records, so it needs ", Flag::NODES]).into()
            );
        }
        let both = std::mem::take(&mut self.nodes)
            .into_iter()
            .map(|input| input.twice().map(<(_, _)>::from));
        let again: Vec<_>;
        (self.nodes, again) = both.collect::<Result<_>>()?;
        let pool = Pool::new(self.options.threads)?;
        let mut case = self.read_case(pairs, &pool)?;
        let (readings, links) = (std::mem::take(&mut case.found.node_readings), case.copy_links()?);
        let (found, grounds) = self.settle(case, false, &pool)?;
        let (grounds, top) =
            (Grounds { links, ..grounds }, self.options.top.map_or(20, usize::from));
        let doubts = pool.install(|| doubts::pick(&found, &grounds, top));
        let shown = doubts.iter().flat_map(|doubt| doubt.shown.iter().copied());
        let records =
            ShownRecords::read(again.into_iter().zip(readings), found.clustering.ids(), shown)?;
        if records.is_empty() && !records.columns.is_empty() && !doubts.is_empty() {
            let fact = phrase![Flag::NODES, " has no record of any cluster to review"];
            return Err(Message::new(fact)
                .advise("see that it spells the IDs as the links do")
                .into());
        }
        Ok(Review { clustering: found.clustering, doubts, records, grounds, options: self.options })
    }
}

impl Output<'_> {
    /// Writes a page if the ending is `.html`. Otherwise it writes a row for each link, with an empty
    /// `verdict` and the cells of both ends.
    pub fn write_review(mut self, review: &Review) -> Result<()> {
        if self.is_page() {
            let page = review.page().map_err(|error| error.in_file(self.name()))?;
            return self.write_text(&page);
        }
        let (ids, Review { doubts, records, .. }) = (review.clustering.ids(), review);
        let rows = Vec::from_iter(
            doubts.iter().flat_map(|doubt| doubt.questions.iter().map(move |link| (doubt, link))),
        );
        let mut texts = vec![(
            "verdict".to_owned(),
            Passed::Text(rows.iter().map(|_| (&b""[..], false)).collect()),
        )];
        for (column, name) in records.columns.iter().enumerate() {
            texts.extend([("source", 0), ("target", 1)].map(|(side, end)| {
                let cells = rows
                    .iter()
                    .map(|(_, link)| (records.cell([link.0, link.1][end], column), false));
                (format!("{side}.{name}"), Passed::Text(cells.collect()))
            }));
        }
        let own = [
            ("component", Values::Ids(ids, &|row| rows[row].0.name)),
            ("size", Values::Counts(&|row| rows[row].0.members.len())),
            ("source", Values::Ids(ids, &|row| rows[row].1.0)),
            ("target", Values::Ids(ids, &|row| rows[row].1.1)),
            ("weight", Values::Floats(&|row| rows[row].1.2)),
        ];
        self.offer_choices(own.len() as u16, &["same", "different"]);
        let texts = texts.iter().map(|(name, cells)| (&name[..], Values::Passed(cells)));
        self.write_table(rows.len(), &Vec::from_iter(own.into_iter().chain(texts)))
    }
}
