//! The command line.

mod algorithms;
mod check;
mod dry_run;
mod endpoint;
mod exit;
mod generate;
mod init;
mod interrupts;
mod logging;
mod progress;
mod provenance;
mod report;
mod run;
mod session;
mod signals;
mod solution_lines;
mod start_from;
mod status;
mod tune;
mod watch;
mod worker;

use std::ffi::OsString;
use std::process::ExitCode;
use std::sync::Arc;

use clap::{CommandFactory, Parser, Subcommand};

use self::exit::{Exit, print};
use self::session::Workers;
use crate::VERSION;
use crate::problems::Registry;

/// Runs island-model genetic algorithms over suites of project-scheduling instances.
#[derive(Parser)]
#[command(name = "skerry", version = VERSION, after_help = EXAMPLES)]
struct Arguments {
    #[command(subcommand)]
    command: Command,
    #[command(flatten)]
    logging: logging::Logging,
}

const EXAMPLES: &str = "\
Examples:
  skerry init study && skerry run study/experiment.toml
  skerry run j120.sm.zip --bounds j120hrs.sm --evaluations 50000 --out out
  skerry status out

Exit codes: 0 done, 1 failed or incomplete, 2 bad input or usage, 130 interrupted.";

#[derive(Subcommand)]
enum Command {
    /// Run an experiment: a coordinator and its workers. The same command again resumes
    #[command(after_help = run::RUN_EXAMPLES)]
    Run(Box<session::Arguments>),
    /// Run an experiment on workers that you start yourself
    #[command(after_help = run::COORDINATOR_EXAMPLES)]
    Coordinator(Box<session::Arguments>),
    /// Find an algorithm's best parameters by racing. The same command again resumes
    Tune(Box<tune::Arguments>),
    /// Work for a coordinator
    Worker(worker::Arguments),
    /// Show how far an experiment is
    Status(status::Arguments),
    /// Serve a live page of an output folder
    Watch(watch::Arguments),
    /// Write tables and the HTML report for one or more output folders
    Report(report::Arguments),
    /// Verify a solution, or a file of them: exit 0 if all are valid, 1 if not
    Check(check::Arguments),
    /// Write a random instance
    Generate(generate::Arguments),
    /// Write a commented experiment file with example instances
    Init(init::Arguments),
    /// List families, algorithms, parameters and defaults
    Algorithms,
    /// Print a script that completes skerry's commands in your shell
    #[command(after_help = "Example:\n  source <(skerry completions bash)")]
    Completions {
        /// The shell
        shell: clap_complete::Shell,
    },
    /// For workers: watch over one run of a program
    #[command(hide = true)]
    Supervise,
}

/// Runs Skerry's whole command line with the families and algorithms of `registry`.
///
/// Call it from `main` and do nothing else there, since workers are started as the same program.
pub fn main(registry: Registry) -> ExitCode {
    execute(registry, std::env::args_os()).into()
}

/// Returns the exit code.
pub(crate) fn execute(registry: Registry, words: impl IntoIterator<Item = OsString>) -> u8 {
    let arguments = Arguments::parse_from(words);
    arguments.logging.start();
    let registry = Arc::new(registry);
    let outcome = match arguments.command {
        Command::Run(arguments) => run::run(&arguments, &registry, Workers::Launched),
        Command::Coordinator(arguments) => run::run(&arguments, &registry, Workers::ByHand),
        Command::Tune(arguments) => tune::run(&arguments, &registry),
        Command::Watch(arguments) => watch::run(&arguments, registry),
        Command::Worker(arguments) => worker::run(&arguments, registry),
        Command::Status(arguments) => status::run(&arguments),
        Command::Report(arguments) => report::run(&arguments, &registry),
        Command::Check(arguments) => check::run(&arguments, &registry),
        Command::Generate(arguments) => generate::run(&arguments, &registry),
        Command::Init(arguments) => init::run(&arguments),
        Command::Algorithms => print(algorithms::describe(&registry)),
        Command::Completions { shell } => completions(shell),
        Command::Supervise => block_on(async { Ok(crate::worker::supervise().await?) }),
    };
    outcome.map_or_else(Exit::report, |()| 0)
}

fn completions(shell: clap_complete::Shell) -> Result<(), Exit> {
    let mut script = Vec::new();
    clap_complete::generate(shell, &mut Arguments::command(), "skerry", &mut script);
    print(String::from_utf8_lossy(&script))
}

/// One thread is enough for the network: searching, checking and writing have their own.
fn block_on<T>(work: impl Future<Output = Result<T, Exit>>) -> Result<T, Exit> {
    let runtime = tokio::runtime::Builder::new_current_thread().enable_all().build()?;
    let outcome = runtime.block_on(work);
    runtime.shutdown_background();
    outcome
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_arguments_are_consistent() {
        Arguments::command().debug_assert();
    }
}
