//! Everything that goes to standard error.

use std::fmt::{self, Display};
use std::io::{self, Write};
use std::time::Instant;

use indicatif::{ProgressBar, ProgressStyle};
use logstar_read::message::Observer;

pub(crate) struct Console {
    quiet: bool,
    /// Draws nothing unless standard error is a terminal.
    bar: ProgressBar,
    start: Instant,
}

impl Console {
    pub(crate) fn new(quiet: bool) -> Self {
        let bar = if quiet { ProgressBar::hidden() } else { ProgressBar::no_length() };
        Self { quiet, bar, start: Instant::now() }
    }

    /// The closing line, such as `3 IDs, 2 links, 1 component in 0.01 s`.
    pub(crate) fn totals(&self, counts: &[(u64, &str)]) {
        let plural =
            |&(n, noun): &(u64, &str)| format!("{n} {noun}{}", if n == 1 { "" } else { "s" });
        let counts: Vec<_> = counts.iter().map(plural).collect();
        let seconds = self.start.elapsed().as_secs_f64();
        self.note(format_args!("{} in {seconds:.2} s", counts.join(", ")));
    }

    pub(crate) fn error(&self, error: &dyn Display) {
        self.say(format_args!("error: {error}"));
    }

    pub(crate) fn note(&self, line: fmt::Arguments<'_>) {
        if !self.quiet {
            self.say(line);
        }
    }

    fn begin(&self, name: &str, template: &str, len: u64) {
        self.bar.set_style(ProgressStyle::with_template(template).expect("a valid template"));
        self.bar.set_length(len);
        self.bar.reset();
        self.bar.set_message(name.to_owned());
    }

    fn say(&self, line: fmt::Arguments<'_>) {
        self.bar.finish_and_clear();
        // With standard error gone there is nobody left to tell.
        _ = writeln!(io::stderr(), "{line}");
    }
}

impl Observer for Console {
    fn opened(&self, name: &str, size: Option<u64>) {
        let template = match size {
            Some(_) => "{msg} {wide_bar} {bytes}/{total_bytes}, {eta} left",
            None => "{msg} {spinner} {bytes}, {bytes_per_sec}",
        };
        self.begin(name, template, size.unwrap_or(u64::MAX));
    }

    fn advanced(&self, bytes: u64) {
        self.bar.inc(bytes);
    }

    fn worked(&self, task: &'static str, share: f64) {
        const STEPS: u64 = 10_000;
        if self.bar.message() != task {
            self.begin(task, "{msg} {wide_bar} {percent}%, {eta} left", STEPS);
        }
        self.bar.set_position((share * STEPS as f64) as u64);
    }

    fn understood(&self, name: &str, description: &str) {
        self.note(format_args!("{name}: {description}"));
    }

    fn warn(&self, name: &str, warning: &str) {
        self.say(format_args!("warning: {name}: {warning}"));
    }
}
