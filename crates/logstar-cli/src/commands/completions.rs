use clap::{Args, Command};
use clap_complete::Shell;
use logstar_io::Error;

use crate::console::Console;
use crate::flags::General;

/// Print a script that completes commands and flags in a shell
#[derive(Args)]
#[command(
    after_help = "Example:\n  logstar completions fish > ~/.config/fish/completions/logstar.fish"
)]
pub(crate) struct Completions {
    /// The shell
    shell: Shell,
}

impl Completions {
    pub(super) fn run(
        self,
        general: &General,
        console: &Console,
        whole: fn() -> Command,
    ) -> Result<(), Error> {
        let mut script = Vec::new();
        clap_complete::generate(self.shell, &mut whole(), "logstar", &mut script);
        general.output(console)?.write_text(&String::from_utf8_lossy(&script))
    }
}
