//! What all the slots of a process share.

use std::io;
use std::process::Command;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::Duration;

use super::instances::Instances;
use super::python::Hosts;
use crate::problems::Registry;

/// Less searching than this says little about a busy machine.
const LEAST_SAMPLE: Duration = Duration::from_millis(100);

/// Gives a command that starts this very program.
pub(crate) type OwnCommand = fn() -> io::Result<Command>;

pub(super) struct Shared {
    pub registry: Arc<Registry>,
    pub allows_commands: bool,
    pub own_command: OwnCommand,
    pub instances: Instances,
    pub hosts: Hosts,
    counters: Mutex<Counters>,
}

#[derive(Default)]
pub(super) struct Counters {
    pub evaluations: u64,
    /// The time in searches, on the clock and on a CPU, since the share was last taken.
    pub searching: Duration,
    pub cpu_time: Duration,
}

impl Shared {
    pub(super) fn new(
        registry: Arc<Registry>,
        allows_commands: bool,
        own_command: OwnCommand,
    ) -> Self {
        let (instances, hosts, counters) = Default::default();
        Self { registry, allows_commands, own_command, instances, hosts, counters }
    }

    pub(super) fn counters(&self) -> MutexGuard<'_, Counters> {
        self.counters.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

impl Counters {
    /// How much of a CPU the searches lately got.
    pub(super) fn take_cpu_share(&mut self) -> Option<f64> {
        (self.searching >= LEAST_SAMPLE).then(|| {
            std::mem::take(&mut self.cpu_time).div_duration_f64(std::mem::take(&mut self.searching))
        })
    }
}
