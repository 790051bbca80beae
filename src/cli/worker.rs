//! `skerry worker`.

use std::io::BufRead;
use std::sync::Arc;

use tokio::sync::{oneshot, watch};

use super::endpoint::Credentials;
use super::signals::{Caught, Signals};
use super::{Exit, block_on};
use crate::experiment::Span;
use crate::launch::{own_command, usable_cpus};
use crate::problems::Registry;
use crate::rpc::{MOST_SLOTS, Token};
use crate::worker::Worker;

#[derive(clap::Args)]
#[command(
    after_help = "Example:\n  SKERRY_TOKEN=... skerry worker --connect login1:7117 --slots 32"
)]
pub(super) struct Arguments {
    /// The coordinator's address, as HOST:PORT
    #[arg(long, value_name = "ADDR", env = "SKERRY_CONNECT")]
    connect: String,
    /// Searches to run at once [default: the CPUs that this process may use]
    #[arg(long, value_name = "N", env = "SKERRY_SLOTS")]
    #[arg(value_parser = clap::value_parser!(u32).range(1..=i64::from(MOST_SLOTS)))]
    slots: Option<u32>,
    /// Exit after this long without a coordinator
    #[arg(long, value_name = "TIME", default_value = "2m", env = "SKERRY_WAIT")]
    wait: Span,
    /// Exit with 130 instead of 0 after SIGTERM, for systems that replace only failed workers
    #[arg(long, env = "SKERRY_FAIL_ON_TERM")]
    #[arg(value_parser = clap::builder::FalseyValueParser::new())]
    fail_on_term: bool,
    /// Run the programs and Python files of the coordinator's experiment, with your rights
    #[arg(long, env = "SKERRY_ALLOW_COMMANDS")]
    #[arg(value_parser = clap::builder::BoolishValueParser::new())]
    allow_commands: bool,
    /// For launchers: exit when standard input closes. Without --token-file, it brings the token
    #[arg(long, hide = true)]
    attached: bool,
    #[command(flatten)]
    credentials: Credentials,
}

pub(super) fn run(arguments: &Arguments, registry: Arc<Registry>) -> Result<(), Exit> {
    let piped = arguments.attached && arguments.credentials.token_file.is_none();
    let token = piped.then(read_token).transpose()?;
    let orphaned = arguments.attached.then(end_of_input);
    let worker = Worker {
        dialer: arguments.credentials.dialer(&arguments.connect, token)?,
        slots: arguments.slots.unwrap_or_else(|| usable_cpus().min(MOST_SLOTS)),
        wait: arguments.wait.0,
        registry,
        allows_commands: arguments.allow_commands,
        own_command,
    };
    block_on(async {
        let mut signals = Signals::catch()?;
        let (leave, leaving) = watch::channel(false);
        let mut interrupted = false;
        let listen = async {
            loop {
                let again =
                    std::mem::replace(&mut interrupted, signals.next().await == Caught::Interrupt);
                if again {
                    return;
                }
                leave.send_replace(true);
            }
        };
        tokio::select! {
            outcome = worker.run(leaving) => {
                outcome.map_err(|error| Exit::Failed(format!("{}: {error}", arguments.connect)))?;
            }
            () = listen => {}
            Some(_) = async { Some(orphaned?.await) } => {}
        }
        if interrupted || (arguments.fail_on_term && *leave.borrow()) {
            return Err(Exit::Interrupted("interrupted".to_owned()));
        }
        Ok(())
    })
}

fn read_token() -> Result<Token, Exit> {
    let mut line = String::new();
    std::io::stdin().lock().read_line(&mut line)?;
    Token::new(&line).map_err(Exit::BadInput)
}

/// Resolves when the launcher's end of the pipe has closed.
fn end_of_input() -> oneshot::Receiver<()> {
    let (alive, orphaned) = oneshot::channel();
    std::thread::spawn(move || {
        let _ = std::io::copy(&mut std::io::stdin(), &mut std::io::sink());
        drop(alive);
    });
    orphaned
}
