//! [`LinkReader`]: input after input, into one numbering.

use std::mem;

use logstar::graph::{Ids, Interner, Order};
use logstar_read::detect::{Purpose, Reading, Relation, Scale, Schema, Suspicions};
use logstar_read::message::{
    Beside, Error, ErrorKind, Flag, Leftovers, Message, Report, Result, Setting, excerpt, phrase,
};
use logstar_read::options::{Delimiter, Options};
use logstar_read::source::{self, Input};
use logstar_read::{Pool, Request, Table};

use super::choose::{Chooser, NAME_MARK};
use super::drive::Driver;
use super::erasure::Erasure;
use super::facts::Facts;
use super::id_checks;
use super::keys::Key;
use super::linker::Linker;
use super::nodes::{NodeIds, NodeReading};
use super::plan::{Plan, Role};
use super::sides::Sides;
use super::sink::Sink;
use super::take::Taker;
use crate::job::Job;

impl Job<'_> {
    /// Reads the inputs and the nodes, and hands every kept link to `sink`.
    pub(crate) fn number(
        &mut self,
        plan: Plan,
        sink: Sink<'_, '_>,
        pool: &Pool,
    ) -> Result<Numbering> {
        let (inputs, nodes) = (mem::take(&mut self.inputs), mem::take(&mut self.nodes));
        inputs.iter().chain(&nodes).try_for_each(Input::require_present)?;
        let several = inputs.len() + nodes.len() > 1;
        let only =
            inputs.iter().chain(&nodes).next().filter(|_| !several).map(|it| it.name().to_owned());
        let mut reader = LinkReader::new(self, plan, several, sink, pool)?;
        if self.options.only_nodes && nodes.is_empty() {
            return Err(Message::new(phrase![Flag::ONLY_NODES, " needs ", Flag::NODES]).into());
        }
        reader.nodes = nodes;
        source::in_turn(inputs, Some(pool))
            .try_for_each(|input| reader.read_links(input).map(drop))?;
        let linked = reader.ids().len();
        reader.read_all_nodes()?;
        reader.node_columns.iter().for_each(|[ids, datasets]| self.observer.chose(ids, datasets));
        reader
            .conclude()
            .map_err(|error| only.iter().fold(error, |error, name| error.in_file(name)))?;
        Ok(reader.finish(linked))
    }
}

/// What a reader has numbered.
pub(crate) struct Numbering {
    pub(crate) interner: Interner,
    /// How many IDs there were before the nodes.
    pub(crate) linked: usize,
    /// Those that were kept.
    pub(crate) link_count: u64,
    pub(crate) sides: Sides,
    /// Some table had a column of weights.
    pub(crate) has_weights: bool,
    /// That of the strongest links first.
    pub(crate) order: Order,
    /// That of the last weights, and what they are called.
    pub(crate) scale: Option<(Scale, String)>,
    /// For any further input with the same IDs.
    pub(crate) facts: Facts,
    /// What the values of each key are made of.
    pub(crate) keys: Vec<Key>,
    /// One for each input of nodes.
    pub(crate) node_readings: Vec<NodeReading>,
}

impl Numbering {
    /// For IDs that were read elsewhere.
    pub(crate) fn of(interner: Interner, order: Order, sides: Sides) -> Self {
        Self {
            linked: interner.len(),
            interner,
            link_count: 0,
            sides,
            has_weights: true,
            order,
            scale: None,
            facts: Facts::default(),
            keys: Vec::new(),
            node_readings: Vec::new(),
        }
    }

    /// The rest is freed.
    pub(crate) fn into_ids(self) -> Ids {
        self.interner.into_ids()
    }
}

/// How an input was read.
#[derive(Default)]
pub(crate) struct Account {
    pub(crate) description: String,
    /// In a preview, the stop that its rows led to.
    pub(crate) stop: Option<Error>,
    pub(crate) pins: Vec<Setting>,
    /// If it is a table of links.
    pub(crate) table: Option<(Schema, Reading)>,
    /// The columns that hold its IDs, and their datasets. In a folder, those of the first part.
    chosen: Option<[Vec<usize>; 2]>,
}

pub(crate) struct LinkReader<'a, 's> {
    job: &'a Job<'a>,
    plan: Plan,
    driver: Driver<'a, 's>,
    chooser: Chooser,
    /// Those that have yet to be read, and the columns of those that have been.
    nodes: Vec<Input<'a>>,
    node_columns: Vec<[Vec<usize>; 2]>,
    node_readings: Vec<NodeReading>,
    /// Only the top of each input is wanted.
    pub(crate) is_preview: bool,
    /// So the options may be meant for another input than the one being read.
    has_several_inputs: bool,
    /// That of the last table of links.
    delimiter: Option<Delimiter>,
    /// That of the input being read.
    account: Account,
    /// Some input may have had IDs that are not ASCII.
    may_have_accents: bool,
    /// Some table was of IDs and their clusters.
    has_members: bool,
    suspects_two_kinds: bool,
}

impl<'a, 's> LinkReader<'a, 's> {
    pub(crate) fn new(
        job: &'a Job<'a>,
        plan: Plan,
        has_several_inputs: bool,
        sink: Sink<'a, 's>,
        pool: &'a Pool,
    ) -> Result<Self> {
        let interners = [job.interner(), job.interner()];
        let mut driver = Driver::new(interners, plan.keys.len(), sink, pool, job.cancel);
        driver.checks.is_of_records = plan.role == Role::Records;
        job.facts.iter().try_for_each(|json| driver.checks.facts.add_json(json))?;
        Ok(Self {
            job,
            chooser: Chooser::new(plan.clone(), job)?,
            plan,
            driver,
            nodes: Vec::new(),
            node_columns: Vec::new(),
            node_readings: Vec::new(),
            is_preview: false,
            has_several_inputs,
            delimiter: None,
            account: Account::default(),
            may_have_accents: false,
            has_members: false,
            suspects_two_kinds: false,
        })
    }

    pub(crate) fn read_links(&mut self, input: Input<'a>) -> Result<Account> {
        let starts_with_ids = self.plan.role == Role::Clusters;
        self.read(input, &Options { starts_with_ids, ..self.job.options.clone() }, Purpose::Links)
    }

    fn read_all_nodes(&mut self) -> Result<()> {
        let nodes = mem::take(&mut self.nodes);
        source::in_turn(nodes, Some(self.driver.pool))
            .try_for_each(|input| self.read_nodes(input).map(drop))
    }

    /// Reads the nodes between the top of the first links and their rows, since that top shows how
    /// the nodes are to be read. After that no ID is added.
    fn close_ids(&mut self) -> Result<()> {
        let paused = (mem::take(&mut self.account), mem::take(&mut self.chooser.weighing.void));
        let earlier_part = self.chooser.earlier_part.take();
        self.read_all_nodes()?;
        (self.account, self.chooser.weighing.void) = paused;
        (self.chooser.earlier_part, self.driver.erasure) = (earlier_part, Some(Erasure::default()));
        Ok(())
    }

    /// The options describe the inputs of links, unless there are only records.
    fn read_nodes(&mut self, input: Input<'a>) -> Result<Account> {
        let (given, are_main) = (&self.job.options, self.plan.role == Role::Records);
        let mut options = if are_main { given.clone() } else { given.for_other_files() };
        let asked = self.plan.keys.iter().map(|asked| asked.columns.as_str());
        options.values = asked
            .flat_map(|whole| {
                whole.split([',', '+', ':']).chain(whole.split([',', '+'])).chain([whole])
            })
            .map(String::from)
            .collect();
        let purpose = Purpose::Ids { beside: self.delimiter };
        self.node_readings.push(NodeReading {
            options: options.clone(),
            purpose,
            tables: Vec::new(),
        });
        let account = self.read(input, &options, purpose);
        account.map_err(|error| error.beside((!are_main).then_some(Beside::Nodes)))
    }

    pub(crate) fn has_columns(&self) -> bool {
        self.chooser.has_columns
    }

    pub(crate) fn knows_clusters(&self) -> bool {
        self.chooser.knows_clusters
    }

    pub(crate) fn ids(&self) -> &Ids {
        self.driver.interner.ids()
    }

    /// Fails at what only all the inputs together show.
    pub(crate) fn conclude(&mut self) -> Result<()> {
        let Driver { interner, checks, members, pool, erasure, .. } = &self.driver;
        if erasure.as_ref().is_some_and(|it| it.has_rows && !it.meets_a_node) {
            let fact = phrase![
                Flag::ONLY_NODES,
                " leaves no link, since the nodes have none of their IDs"
            ];
            return Err(Message::new(fact).advise("see that they are spelt alike").into());
        }
        let has_node = |prefix: &[u8]| interner.ids().iter().any(|id| id.starts_with(prefix));
        if let Some(prefix) = self.chooser.sampled_prefixes.iter().find(|prefix| !has_node(prefix))
            && erasure.as_ref().is_some_and(|it| it.has_rows)
            && !self.job.options.verbatim
        {
            let fact = format!(" would erase every ID that starts with {}", excerpt(prefix));
            let stop = Message::new(phrase![Flag::ONLY_NODES, fact]);
            return Err(stop.advise("give those nodes too").or_verbatim().into());
        }
        let has_other_forms = self.may_have_accents
            && !self.job.options.verbatim
            && pool.install(|| id_checks::check_forms(interner))?;
        if !self.job.is_part {
            return checks.facts.conclude().and(members.conclude());
        }
        self.job.observer.left(Leftovers {
            facts: checks.facts.to_json(),
            name_mark: self.has_members.then_some(NAME_MARK),
            suspects_two_kinds: self.suspects_two_kinds,
            has_other_forms,
        });
        Ok(())
    }

    /// The first `linked` IDs are those of the links.
    pub(crate) fn finish(self, linked: usize) -> Numbering {
        let Driver { interner, link_count, checks, order, .. } = self.driver;
        let Chooser { sides, keys, has_weights, weighing, .. } = self.chooser;
        let (order, facts) = (order.unwrap_or(self.plan.direction.usual()), checks.facts);
        Numbering {
            interner,
            linked,
            link_count,
            sides,
            has_weights,
            order,
            scale: weighing.scale,
            facts,
            keys,
            node_readings: self.node_readings,
        }
    }

    fn read(&mut self, input: Input<'a>, options: &Options, purpose: Purpose) -> Result<Account> {
        let (observer, name) = (self.job.observer, input.name().to_owned());
        let request = Request {
            options,
            purpose,
            is_beside_others: self.has_several_inputs,
            is_preview: self.is_preview,
            pool: Some(self.driver.pool),
            observer,
        };
        self.chooser.begin_input();
        self.driver.members.begin_input();
        Report::of(&name, observer, |report| {
            let is_shown = |reader: &Self| reader.is_preview && reader.account.table.is_some();
            match self.read_tables(input, request, report) {
                Err(error) if error.is_enough() => {}
                Err(error) if is_shown(self) && error.kind() == ErrorKind::Invalid => {
                    self.account.stop = Some(error)
                }
                result => result?,
            }
            let [ids, datasets] = self.account.chosen.take().unwrap_or_default();
            if purpose == Purpose::Links {
                observer.chose(&ids, &datasets);
            } else {
                self.node_columns.push([ids, datasets]);
            }
            let (description, pins) = (report.description(observer.wording()), report.pins.clone());
            Ok(Account { description, pins, ..mem::take(&mut self.account) })
        })
    }

    fn read_tables(
        &mut self,
        input: Input<'_>,
        request: Request<'_>,
        report: &mut Report,
    ) -> Result<()> {
        logstar_read::open(input, request)?
            .for_each(report, |table| self.read_table(table, request.purpose))?;
        let facts = &mut self.driver.checks.facts;
        facts.report(report)?;
        if !self.job.is_part {
            self.chooser.weighing.conclude(facts)?;
        }
        if self.is_preview { self.conclude() } else { Ok(()) }
    }

    fn read_table(&mut self, table: &mut Table<'_>, purpose: Purpose) -> Result<()> {
        let (mut linker, suspicions) = self.choose(table, purpose)?;
        if let Some(reading) = self.node_readings.last_mut().filter(|_| purpose != Purpose::Links) {
            reading.tables.push(NodeIds::like(&linker));
        }
        if self.job.options.only_nodes && !self.nodes.is_empty() {
            self.close_ids()?;
        }
        let driver = &mut self.driver;
        self.suspects_two_kinds |= suspicions.two_kinds.is_some();
        driver.checks.begin(suspicions, &driver.interner);
        driver.order = self.chooser.weighing.order;

        let pieces = table.select(&linker.ask())?;
        let taker = Taker::new(&linker, &pieces, (&mut driver.interner, driver.erasure.is_some()))?;
        if let Some((erasure, is_known)) = driver.erasure.as_mut().zip(taker.knows_labels()) {
            (erasure.has_rows, erasure.meets_a_node) = (true, erasure.meets_a_node || is_known);
        }
        driver.read(pieces, &taker, &mut table.report)?;

        let has_namesake =
            table.schema.is_clustering() && driver.interner.get("component").is_some();
        if table.report.repeats_header && has_namesake {
            let fact =
                "the row id,component could be the header again, or put the ID id in a cluster";
            return Err(Message::new(fact).advise("remove it").or_verbatim().into());
        }
        // An earlier result may hold both forms of an ID, and bytes have no forms.
        let is_mended = !linker.cells[0].is_exact() || linker.form.is_some();
        self.may_have_accents |= is_mended && !table.report.is_ascii;
        Ok(())
    }

    fn choose(&mut self, table: &mut Table<'_>, purpose: Purpose) -> Result<(Linker, Suspicions)> {
        let Table { schema, options, report, .. } = table;
        let Driver { checks, members, interner, .. } = &mut self.driver;
        let (facts, mut suspicions) = (&mut checks.facts, Suspicions::default());
        if purpose == Purpose::Links {
            self.delimiter = schema.delimiter.or(self.delimiter);
        }
        let linker = if let Some(graph) = &schema.graph {
            return Ok((self.chooser.graph(schema, graph, options, facts, report)?, suspicions));
        } else if schema.columns.is_empty() && schema.has_lines {
            // The top is only comments. Whatever follows will not fit.
            return Ok((Linker::default(), suspicions));
        } else if purpose == Purpose::Links {
            let (linker, reading) = self.chooser.links(schema, options, facts, report)?;
            suspicions = reading.suspicions.clone();
            suspicions.zero &= !linker.cells[0].is_exact();
            self.has_members |= reading.relation == Relation::Member;
            members.is_foreign = !schema.is_clustering();
            self.account.table = Some((schema.clone(), reading));
            linker
        } else {
            self.chooser.nodes(schema, options, (facts, interner), report)?
        };
        let target =
            linker.target.filter(|_| self.plan.role == Role::Clusters || !linker.is_of_members);
        let ids = [linker.source].into_iter().chain(target).collect();
        let datasets = linker.extras.iter().flat_map(|extras| extras.datasets).flatten();
        self.account.chosen.get_or_insert([ids, datasets.collect()]);
        Ok((linker, suspicions))
    }
}
