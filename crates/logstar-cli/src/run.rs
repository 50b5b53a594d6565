//! [`Run`]: what every command is given, and how it makes its job and its outputs.

use std::path::{Path, PathBuf};

use logstar_jobs::{Job, Output, Together};
use logstar_read::message::Error;
use logstar_read::options::Options;

use crate::console::Console;
use crate::inputs::{LinksAndNodes, input};

pub(crate) struct Run {
    pub(crate) options: Options,
    pub(crate) console: Console,
    /// The path of `-o`.
    pub(crate) output: Option<PathBuf>,
    pub(crate) files: Together,
}

impl Run {
    pub(crate) fn job<'p>(&self, inputs: impl IntoIterator<Item = &'p PathBuf>) -> Job<'_> {
        let inputs = inputs.into_iter().map(|path| input(path));
        Job { observer: &self.console, ..Job::new(inputs, self.options.clone()) }
    }

    pub(crate) fn job_on(&self, given: &LinksAndNodes) -> Job<'_> {
        let nodes = given.nodes.iter().flatten().map(|path| input(path)).collect();
        Job { nodes, ..self.job(given.links.files.iter().flatten()) }
    }

    pub(crate) fn output(&self) -> Result<Output<'_>, Error> {
        self.output_at(self.output.as_deref())
    }

    pub(crate) fn output_at(&self, path: Option<&Path>) -> Result<Output<'_>, Error> {
        let mut output = match path {
            Some(path) if path != "-" => Output::path(path, &self.options)?,
            _ => Output::stdout(&self.options),
        };
        output.together = Some(&self.files);
        Ok(output)
    }

    /// For a result that must not take the place of an input.
    pub(crate) fn output_apart(&self, inputs: &[&Path]) -> Result<Output<'_>, Error> {
        self.output()?.apart_from("an input", inputs)
    }

    /// Likewise, and that of any `plot`.
    pub(crate) fn output_and_plot(
        &self,
        plot: Option<&Path>,
        inputs: &[&Path],
    ) -> Result<(Output<'_>, Option<Output<'_>>), Error> {
        let output = self.output_apart(inputs)?.apart_from("the plot", plot.as_slice())?;
        let picture = |path| self.output_at(Some(path))?.apart_from("an input", inputs);
        Ok((output, plot.map(picture).transpose()?))
    }

    /// Further outputs, of which none may replace an input, the main output or another.
    pub(crate) fn outputs_beside<'r, const N: usize>(
        &'r self,
        main: Output<'r>,
        paths: [&Option<PathBuf>; N],
        inputs: &[&Path],
    ) -> Result<(Output<'r>, [Option<Output<'r>>; N]), Error> {
        let files =
            paths.into_iter().flatten().map(PathBuf::as_path).filter(|it| !it.starts_with("/dev"));
        let main = main.apart_from("another output", &Vec::from_iter(files))?;
        let (mut others, mut outputs) =
            (Vec::from_iter(self.output.as_deref()), [const { None }; N]);
        for (path, output) in paths
            .into_iter()
            .zip(&mut outputs)
            .filter_map(|(path, it)| Some((path.as_deref()?, it)))
        {
            let own = self.output_at(Some(path))?.apart_from("an input", inputs)?;
            *output = Some(own.apart_from("another output", &others)?);
            others.push(path);
        }
        Ok((main, outputs))
    }

    /// That of clusters, which unless they are only a `summary` may take the place of earlier ones.
    pub(crate) fn output_of_clusters(
        &self,
        summary: bool,
        inputs: &[&Path],
    ) -> Result<Output<'_>, Error> {
        let output = self.output()?;
        let is_lost = |input: &&Path| {
            output.replaces(input) && (summary || !self.is_result(input, "component"))
        };
        let lost = Vec::from_iter(inputs.iter().copied().filter(is_lost));
        output.apart_from("an input", &lost)
    }

    /// Whether an input that the output would replace is a result. Only on Linux could standard input
    /// be opened a second time to see that.
    pub(crate) fn is_result(&self, input: &Path, second_column: &str) -> bool {
        let other_name = self.output.as_deref().filter(|_| input == logstar_jobs::STDIN);
        logstar_jobs::is_result(other_name.unwrap_or(input), second_column)
    }
}
