use clap::{Args, Command};
use clap_complete::Shell;
use logstar_read::message::Error;

use crate::run::Run;

/// Print a script that completes commands and flags in a shell
#[derive(Args)]
#[command(
    after_help = "Example:\n  logstar completions fish > ~/.config/fish/completions/logstar.fish"
)]
pub(crate) struct CompletionsCommand {
    /// The shell
    shell: Shell,
}

impl CompletionsCommand {
    pub(super) fn run(self, run: &Run, whole: fn() -> Command) -> Result<(), Error> {
        let mut script = Vec::new();
        clap_complete::generate(self.shell, &mut whole(), "logstar", &mut script);
        run.output()?.write_text(&String::from_utf8_lossy(&script))
    }
}
