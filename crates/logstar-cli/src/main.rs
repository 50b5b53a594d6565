//! The `logstar` command.

#[global_allocator]
static ALLOCATOR: logstar_cli::Noting = logstar_cli::Noting;

fn main() -> std::process::ExitCode {
    logstar_cli::run(std::env::args_os()).into()
}
