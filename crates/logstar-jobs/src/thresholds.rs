//! The clusters at several thresholds: their counts and scores, or their names.

use logstar::graph::{Agreement, Ids, Level, Order};
use logstar_read::Pool;
use logstar_read::detect::Weights;
use logstar_read::message::{Beside, Error, Flag, Message, Result, phrase};
use logstar_read::options::Options;
use logstar_read::source::Input;
use logstar_read::text::write_float;
use rayon::prelude::*;

use crate::engine::plan::{Direction, Plan};
use crate::engine::reader::Numbering;
use crate::engine::weighing::check_scale;
use crate::forest::{Forest, Grown};
use crate::job::Job;
use crate::membership::Membership;
use crate::write::{Output, Values};

/// What [`Job::sweep`] found.
pub struct Sweep {
    pub forest: Forest,
    pub levels: Vec<Level<f64>>,
    /// If there is a truth, the precision, recall and F1 of each level.
    pub scores: Vec<[f64; 3]>,
}

/// What [`Job::components_at`] found.
pub struct Layers {
    pub forest: Forest,
    /// The name of each column, and the number of each ID's name there.
    columns: Vec<(String, Vec<u32>)>,
    /// That of the rows, unless it is that of the numbers.
    order: Option<Vec<u32>>,
}

impl<'a> Job<'a> {
    fn grow_strongest(self, pool: &Pool) -> Result<Grown> {
        let direction = Direction::new(self.order(), Order::Heaviest);
        self.grow_forest(
            Plan { direction, ..Plan::of_strengths(Weights::Needed, None) },
            pool,
            |_| Ok(()),
        )
    }

    /// With no `thresholds`, it picks some. Among those is the best by any `truth`, a table of clusters.
    pub fn sweep(self, mut thresholds: Vec<f64>, truth: Option<Input<'a>>) -> Result<Sweep> {
        let (pool, given) = (Pool::new(self.options.threads)?, &self.options);
        let (member, cluster) = (given.member.clone(), given.cluster.clone());
        let others = self.beside([], Options { member, cluster, ..given.for_other_files() });
        truth.iter().try_for_each(Input::require_present)?;
        let grown = self.grow_strongest(&pool)?;
        let truth =
            truth.map(|truth| true_names(truth, &others, &grown.found, &pool)).transpose()?;
        let forest = grown.finish(&pool)?;
        let agreement = truth.map(|truth| Agreement::new(&forest.forest, truth)).transpose()?;
        if thresholds.is_empty() {
            thresholds = forest.forest.telling_thresholds();
            if let Some(agreement) = &agreement
                && let Some(best) = agreement.best_threshold()
                && thresholds.iter().all(|&it| agreement.at(it)[2] < agreement.at(best)[2])
            {
                thresholds.push(forest.forest.rounded_threshold(best));
                thresholds.sort_by(f64::total_cmp);
            }
        }
        let scores = agreement
            .iter()
            .flat_map(|it| thresholds.iter().map(|&threshold| it.at(threshold)))
            .collect();
        Ok(Sweep { levels: forest.forest.sweep(&thresholds), scores, forest })
    }

    /// The components at each threshold, from one reading. It takes the memory of a spanning forest.
    pub fn components_at(self, thresholds: &[f64]) -> Result<Layers> {
        let title = |&threshold: &f64| {
            let mut title = b"component_".to_vec();
            write_float(&mut title, threshold + 0.0);
            String::from_utf8(title).expect("a number is text")
        };
        if let Some(place) =
            (0..thresholds.len()).find(|&it| thresholds[..it].contains(&thresholds[it]))
        {
            return Err(Message::new(phrase![
                Flag::THRESHOLDS,
                format!(" has {} twice", thresholds[place])
            ])
            .into());
        }
        let (pool, is_sorted) = (Pool::new(self.options.threads)?, self.options.sort);
        let grown = self.grow_strongest(&pool)?;
        let (scale, forest) = (grown.found.scale.clone(), grown.finish(&pool)?);
        let Forest { ids, forest: edges, .. } = &forest;
        let mut columns = Vec::new();
        for threshold in thresholds {
            check_scale(
                scale.as_ref(),
                (Flag::THRESHOLDS, *threshold),
                edges.edges().iter().map(|edge| edge.2),
            )?;
            columns.push((title(threshold), pool.install(|| edges.names_at(*threshold, ids))?));
        }
        let order = is_sorted.then(|| pool.install(|| by_names(ids, &columns)));
        Ok(Layers { forest, columns, order })
    }
}

/// The numbers, by each column in turn and then by ID.
fn by_names(ids: &Ids, columns: &[(String, Vec<u32>)]) -> Vec<u32> {
    let (mut order, mut ranks) = (ids.sorted(), vec![0u32; ids.len()]);
    order.iter().zip(0..).for_each(|(&number, rank)| ranks[number as usize] = rank);
    for (_, names) in columns.iter().rev() {
        order.par_sort_by_cached_key(|&number| ranks[names[number as usize] as usize]);
    }
    order
}

/// A number for the true cluster of each ID of the `links`, and then for each that only `truth` has.
fn true_names<'a>(
    truth: Input<'a>,
    job: &'a Job<'a>,
    links: &Numbering,
    pool: &'a Pool,
) -> Result<Vec<Option<u32>>> {
    let file = truth.name().to_owned();
    let (found, [table]) =
        Membership::read([truth], job, pool).map_err(|it| it.beside(Beside::Clusters))?;
    let (ids, mut numbers) = (found.into_ids(), Vec::new());
    let listed = Vec::from_iter((0..ids.len() as u32).filter(|&id| table.has(id)));
    links.interner.get_all(ids.gather(&listed), &mut numbers)?;
    if !links.interner.is_empty() && numbers.iter().all(Option::is_none) {
        let fault = Error::invalid("none of these IDs is among the links")
            .advise("see that they are spelt alike");
        return Err(fault.in_file(&file));
    }
    let is_id = |name: u32| links.interner.get(&ids[name]).is_some();
    table.refuse_pairs(is_id).map_err(|error| error.in_file(&file))?;
    let (mut names, len) = (vec![None; links.interner.len()], Membership::checked_len(&ids)?);
    for (id, number) in listed.into_iter().zip(numbers) {
        let name = table.name(id).or(Some(len + id));
        match number {
            Some(number) => names[number as usize] = name,
            None => names.push(name),
        }
    }
    Ok(names)
}

impl Output<'_> {
    /// Writes `threshold,components,largest,singletons`, and any `precision,recall,f1`.
    pub fn write_sweep(self, Sweep { levels, scores, .. }: &Sweep) -> Result<()> {
        let columns = [
            ("threshold", Values::Floats(&|row| levels[row].threshold)),
            ("components", Values::Counts(&|row| levels[row].components)),
            ("largest", Values::Counts(&|row| levels[row].largest)),
            ("singletons", Values::Counts(&|row| levels[row].singletons)),
            ("precision", Values::Floats(&|row| scores[row][0])),
            ("recall", Values::Floats(&|row| scores[row][1])),
            ("f1", Values::Floats(&|row| scores[row][2])),
        ];
        self.write_table(levels.len(), &columns[..if scores.is_empty() { 4 } else { 7 }])
    }

    /// Writes `id`, and a column like `component_0.9` for each threshold.
    pub fn write_layers(self, Layers { forest, columns, order }: &Layers) -> Result<()> {
        let number = &|row: usize| order.as_ref().map_or(row as u32, |order| order[row]);
        let names =
            Vec::from_iter(columns.iter().map(|(_, names)| move |row| names[number(row) as usize]));
        let named = columns
            .iter()
            .zip(&names)
            .map(|((title, _), name)| (&title[..], Values::Ids(&forest.ids, name)));
        let all =
            Vec::from_iter([("id", Values::Ids(&forest.ids, number))].into_iter().chain(named));
        self.write_table(forest.ids.len(), &all)
    }
}
