//! The worker: dials a coordinator and evolves the islands that it is given.

mod assignment;
mod command;
mod fault;
mod host;
mod instances;
mod machine;
mod meter;
mod program;
mod python;
mod received;
mod session;
mod shared;

use std::sync::Arc;
use std::time::{Duration, Instant};

use tokio::sync::watch;

pub use self::host::{fail, serve};
pub(crate) use self::machine::{build, processor};
pub(crate) use self::program::supervise;
pub use self::python::ALGORITHM;
pub(crate) use self::session::JOINED;
use self::session::{Ending, Session};
use self::shared::{OwnCommand, Shared};
use crate::VERSION;
use crate::problems::Registry;
use crate::rpc::{CallError, Dialer, capability, proto};

const FIRST_RETRY: Duration = Duration::from_millis(50);
const LONGEST_RETRY: Duration = Duration::from_secs(3);

pub(crate) struct Worker {
    pub dialer: Dialer,
    pub slots: u32,
    /// How long to keep dialling a coordinator that does not answer.
    pub wait: Duration,
    pub registry: Arc<Registry>,
    /// Whether it runs the code that a coordinator sends.
    pub allows_commands: bool,
    pub own_command: OwnCommand,
}

impl Worker {
    /// Works until it is dismissed. Once `leave` is set, it checkpoints and goes.
    pub(crate) async fn run(self, mut leave: watch::Receiver<bool>) -> Result<(), CallError> {
        let hello = self.hello();
        let registry = Arc::clone(&self.registry);
        let shared = Arc::new(Shared::new(registry, self.allows_commands, self.own_command));
        let (mut alone_since, mut retry) = (Instant::now(), FIRST_RETRY);
        loop {
            let opened = tokio::select! {
                opened = Session::open(&self.dialer, hello.clone(), Arc::clone(&shared)) => opened,
                _ = leave.wait_for(|leave| *leave) => return Ok(()),
            };
            match opened {
                Ok(session) => match session.run(&mut leave).await {
                    Ending::Done => return Ok(()),
                    Ending::Broken(refusal @ CallError::Refused(_)) => return Err(refusal),
                    Ending::Broken(cause) => {
                        let wait = humantime::format_duration(self.wait);
                        tracing::info!("lost the coordinator ({cause}); trying again for {wait}");
                        (alone_since, retry) = (Instant::now(), FIRST_RETRY);
                    }
                },
                Err(CallError::Unreachable(cause)) if alone_since.elapsed() < self.wait => {
                    let wait = humantime::format_duration(self.wait);
                    if retry == FIRST_RETRY {
                        tracing::info!("no coordinator yet ({cause}); trying again for {wait}");
                    }
                }
                Err(CallError::Unreachable(cause)) => {
                    let wait = humantime::format_duration(self.wait);
                    return Err(CallError::Unreachable(format!(
                        "no coordinator for {wait}: {cause}"
                    )));
                }
                Err(refusal) => return Err(refusal),
            }
            // The process's random id staggers a cluster's workers, who all lost it at once.
            let stagger = 0.75 + (hello.process % 256) as f64 / 512.0;
            let left = self.wait.saturating_sub(alone_since.elapsed());
            let pause =
                tokio::time::timeout(retry.mul_f64(stagger).min(left), leave.wait_for(|l| *l));
            if pause.await.is_ok() {
                return Ok(());
            }
            retry = (retry * 3 / 2).min(LONGEST_RETRY);
        }
    }

    fn hello(&self) -> proto::Hello {
        let families = self.registry.families().iter();
        let algorithms =
            families.flat_map(|f| f.algorithms.iter().map(|a| capability(f.name, a.name)));
        let (system, pid) = (rustix::system::uname(), std::process::id());
        proto::Hello {
            version: VERSION.to_owned(),
            name: format!("{}:{pid}", system.nodename().to_string_lossy()),
            process: getrandom::u64().unwrap_or(pid.into()),
            slots: self.slots,
            algorithms: algorithms.collect(),
            takes_pieces: true,
            build: build().to_owned(),
            processor: processor(),
            speed: machine::speed(),
            allows_commands: self.allows_commands,
            cpus: machine::cpus(),
        }
    }
}
